"""``python -m dbac_cli`` is the ``dbac`` command."""

import sys

from .main import main

sys.exit(main())
