"""`python -m tests.promises` rewrites docs/config.md and adds what is new to the promises.

It never withdraws one. `--anew` does, and is only for names and formats that no user has yet.
"""

import argparse

from tests.promises import reference, stored_run, surface

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--anew", action="store_true")
anew = parser.parse_args().anew

reference.PAGE.write_text(reference.page(), encoding="utf-8")
if anew or not stored_run.current_folder().exists():
    stored_run.store()
kept = set() if anew else surface.promised()
surface.LIST.write_text("".join(f"{line}\n" for line in sorted(kept | surface.offered())), encoding="utf-8")
