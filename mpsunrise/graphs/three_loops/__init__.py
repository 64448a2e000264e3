"""The three-loop vacuum functions of Martin and Robertson (arXiv:1610.07720), which six masses choose."""
