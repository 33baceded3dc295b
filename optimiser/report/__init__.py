"""`report.html`: `analysis` computes, `chapter` applies that to a scenario, and `page` renders it."""
