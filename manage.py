#!/usr/bin/env python
from sildata.site.cli import main

if __name__ == "__main__":
    main()
