# One image for every process. Build it from the checkout's root:
#   docker build --file docker/Dockerfile --tag tillhouse .
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY backoffice backoffice
COPY devices devices
COPY fiscal fiscal
COPY templates templates
RUN python -m venv /opt/tillhouse \
    && /opt/tillhouse/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /var/lib/tillhouse tillhouse \
    && install -d -o tillhouse -g tillhouse -m 700 /var/lib/tillhouse
COPY --from=build /opt/tillhouse /opt/tillhouse
ENV PATH=/opt/tillhouse/bin:$PATH PYTHONUNBUFFERED=1 TILLHOUSE_HOME=/var/lib/tillhouse
USER 10001:10001
VOLUME /var/lib/tillhouse
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["tillhouse"]
CMD ["up", "--host", "0.0.0.0", "--port", "8000"]
