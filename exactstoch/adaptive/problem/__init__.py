"""Adaptive ProbeMax: its instances, its policies and their exact values."""

from exactstoch.adaptive.problem.instance import AdaptivePolicy, AdaptiveProbeMax, PolicyNode

__all__ = ["AdaptivePolicy", "AdaptiveProbeMax", "PolicyNode"]
