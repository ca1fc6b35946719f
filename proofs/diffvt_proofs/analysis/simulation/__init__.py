"""Send random messages through a channel and count what comes back. This is sampling, and proves nothing."""

from diffvt_proofs.analysis.simulation.channels import Channel, ModelChannel, RateChannel
from diffvt_proofs.analysis.simulation.clusters import ClusterCounts, simulate_clusters
from diffvt_proofs.analysis.simulation.confidence import CONFIDENCE, interval
from diffvt_proofs.analysis.simulation.guarantee import own_model
from diffvt_proofs.analysis.simulation.real_reads import ReplayChannel
from diffvt_proofs.analysis.simulation.trials import OUTCOMES, Counts, simulate

__all__ = [
    "CONFIDENCE",
    "OUTCOMES",
    "Channel",
    "ClusterCounts",
    "Counts",
    "ModelChannel",
    "RateChannel",
    "ReplayChannel",
    "interval",
    "own_model",
    "simulate",
    "simulate_clusters",
]
