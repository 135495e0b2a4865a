"""Each test process gets its own data folder, and so its own embedded PostgreSQL."""

import atexit
import os
import shutil
import tempfile

for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "JIAOGE_PRODUCTION", "JIAOGE_SITE_URL"):
    os.environ.pop(name, None)
os.environ["JIAOGE_DATA"] = tempfile.mkdtemp(prefix="jiaoge-test-")
atexit.register(shutil.rmtree, os.environ["JIAOGE_DATA"], ignore_errors=True)
# Playwright's synchronous API keeps an event loop running in the test's thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from portal.settings import *  # noqa: E402, F403
from portal.settings import DATABASES  # noqa: E402

DATABASES["default"] |= {"OPTIONS": {"options": "-c jit=off"}}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise each test client lists every static file before its first request.
WHITENOISE_AUTOREFRESH = True
# The tests of the limits set their own.
API_RATES: dict[str, int] = {}
