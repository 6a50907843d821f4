import sys

from handrix.cli import main

sys.exit(main())
