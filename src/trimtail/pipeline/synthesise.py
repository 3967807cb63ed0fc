"""Stage: the synthetic portfolio that stands in for the MTPL claims."""

from pathlib import Path

from trimtail.project.settings import read_settings
from trimtail.project.tables import write_table
from trimtail.simulation.portfolio import SYNTHETIC_FILE, PortfolioModel, draw_portfolio


def run() -> None:
    portfolio = draw_portfolio(read_settings("synthetic_mtpl", PortfolioModel))
    write_table(portfolio, Path(SYNTHETIC_FILE), digits=15)
