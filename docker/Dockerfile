# The image of the web server, the workers and the sweeper. The context is the repository's root.
ARG BASE_IMAGE=python:3.11-slim

FROM ${BASE_IMAGE} AS libraries
# Official images ship without bytecode, and a read-only root could never cache any.
RUN python3 -c "import compileall, re, sysconfig; compileall.compile_dir( \
      sysconfig.get_path('stdlib'), quiet=2, workers=0, rx=re.compile('/(tests?|site-packages)/'))"
COPY docker/wheels /wheels
COPY docker/certificates /opt/optgrade/certificates
COPY requirements.lock worker/sandbox/docker/run_pip.py /opt/optgrade/
# With wheels in docker/wheels, the build uses no network.
RUN python3 -m venv /opt/venv \
 && printf '[global]\nno-cache-dir = true\ndisable-pip-version-check = true\n' >/opt/venv/pip.conf \
 && if ls /wheels/*.whl >/dev/null 2>&1; then \
      printf 'no-index = true\nfind-links = /wheels\n' >>/opt/venv/pip.conf; fi \
 && python3 /opt/optgrade/run_pip.py \
      /opt/venv/bin/pip install --quiet --only-binary :all: --no-compile --no-deps \
      -r /opt/optgrade/requirements.lock \
 && /opt/venv/bin/python -m compileall -q -j 0 -x /tests/ /opt/venv/lib \
 && install -d -o 10001 -g 10001 -m 700 /data

# A stage of its own keeps the sources out of the final image.
FROM libraries AS package
COPY . /source
RUN python3 /opt/optgrade/run_pip.py \
      /opt/venv/bin/pip install --quiet --no-deps --root /package --no-warn-script-location /source \
 && install -D -m 644 -t /package/opt/optgrade /source/docker/*.py /source/docker/start-worker

FROM libraries
COPY --from=package /package/opt /opt
ENV PATH=/opt/venv/bin:$PATH HOME=/tmp LANG=C.UTF-8 PYTHONUNBUFFERED=1 OPTGRADE_DATA_DIR=/data
USER 10001:10001
CMD ["optgrade", "web", "--bind", "0.0.0.0:8000"]
