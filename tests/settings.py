"""The product's settings, in a home folder of their own."""

import atexit
import os
import shutil
import tempfile

os.environ["SILDATA_HOME"] = tempfile.mkdtemp(prefix="sildata-test-")
os.environ.pop("REDIS_URL", None)
atexit.register(shutil.rmtree, os.environ["SILDATA_HOME"], ignore_errors=True)

from sildata.site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
