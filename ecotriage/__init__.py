"""The top floor: settings, URLs, the Celery app, the command and the local launcher."""

import os

# Work is shared out between workers. Within one, numpy's threads mostly wait for each other on our small matrices, and
# on a busy machine they spin. This must be set before numpy is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
