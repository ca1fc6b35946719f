"""What Python means when sizes are unknown: the spec's, which is offered here, and in `kernels` theirs."""

from .spec.interpreter import Spec
from .spec.objects import build, changed, require_plain, values_of
from .spec.summaries import CallSummary, arguments_of, family, general
from .spec.values import Blocks, Members, Seq, Whole, either, greatest, least, sequence, truth, unsupported
from .symbols import Unknowns, bound, everywhere, parameters_of, power, quot, recursion, rem, tabulated
