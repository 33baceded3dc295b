"""`report.html`: `analysis` computes, `sections` put that into words and tables, and `page` renders it."""
