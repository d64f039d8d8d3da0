"""The NVN parser for Chinese of Man, Wan, Shi and Chen (2022): rules, and no training."""
