"""Run the kernels' source on arrays of unknown size. What has to be shown comes out as goals."""

from .contracts import MOST, TOP, Buffer, CallSite, Contract, Number
from .ledger import LoopPlan, under
from .memory import SYMBOL
from .runner import Variables
from .tasks import Brief
