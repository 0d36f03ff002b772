"""The compiled kernels of gans-core. Private: import `gans_core` instead."""
