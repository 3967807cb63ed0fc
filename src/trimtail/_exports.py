"""The names that ``trimtail`` offers, but for ``read_claims``."""

from trimtail.core.errors import DoubtfulResultWarning, InputError
from trimtail.core.sample import CensoredSample
from trimtail.estimators.kernels import Kernel
from trimtail.estimators.paths import TailIndexPath, tail_index_path
from trimtail.estimators.rho import estimate_rho
from trimtail.estimators.threshold import ThresholdChoice, select_threshold
from trimtail.inference.annual_loss import AnnualLoss
from trimtail.inference.censoring.dependence import DependenceTest
from trimtail.inference.censoring.settlement import Unseen
from trimtail.inference.doubts import Doubt
from trimtail.inference.fit import fit_tail
from trimtail.inference.pot.fit import PotFit, fit_pot
from trimtail.inference.pot.regression import Regression, fit_regression
from trimtail.inference.spliced.fit import CurveFit
from trimtail.inference.summary import RegressionSummary, Summary
from trimtail.inference.tail_fit import TailFit

__all__ = [
    "AnnualLoss",
    "CensoredSample",
    "CurveFit",
    "DependenceTest",
    "Doubt",
    "DoubtfulResultWarning",
    "InputError",
    "Kernel",
    "PotFit",
    "Regression",
    "RegressionSummary",
    "Summary",
    "TailFit",
    "TailIndexPath",
    "ThresholdChoice",
    "Unseen",
    "estimate_rho",
    "fit_pot",
    "fit_regression",
    "fit_tail",
    "select_threshold",
    "tail_index_path",
]
