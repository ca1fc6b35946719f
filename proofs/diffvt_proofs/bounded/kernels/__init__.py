"""Engines that prove the kernels' source: `exact` at one small length, `limits` by ranges at any length."""
