"""Speed and soundness at full size. Each module is a command."""

import os

# Or on a fresh machine, small calls would run as Python while their kernels compile.
os.environ["NETSIEGE_COMPILE_FIRST"] = "1"
