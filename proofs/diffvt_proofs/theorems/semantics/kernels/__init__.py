"""Run the kernels' source on arrays of unknown size. What has to be shown comes out as goals."""
