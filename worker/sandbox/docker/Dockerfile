# The image that submissions run in. image.py assembles the build context.
ARG BASE_IMAGE=python:3.11-slim

# A stage of its own keeps the wheels out of the final image.
FROM ${BASE_IMAGE} AS libraries
COPY libraries /libraries
RUN python3 -m venv /opt/venv \
 && /opt/venv/bin/pip install --no-cache-dir --disable-pip-version-check --progress-bar off \
      --only-binary :all: --no-compile -r /libraries/requirements.txt \
 && /opt/venv/bin/pip uninstall --quiet --yes pip setuptools \
 && /opt/venv/bin/python -m compileall -q -j 0 -x /tests/ /opt/venv/lib

FROM ${BASE_IMAGE}
# Official images ship without bytecode, and a read-only root could never cache any.
RUN python3 -c "import compileall, re, sysconfig; compileall.compile_dir( \
      sysconfig.get_path('stdlib'), quiet=2, workers=0, rx=re.compile('/(tests?|site-packages)/'))"
COPY --from=libraries /opt/venv /opt/venv

# Last, so that a change to the guest rebuilds nothing else.
COPY guest /opt/optgrade/guest
RUN /opt/venv/bin/python -m compileall -q /opt/optgrade
USER 65534:65534
