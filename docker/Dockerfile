# From the top of the repository: docker build -f docker/Dockerfile -t dripbench .
FROM python:3.13-slim AS build
WORKDIR /src
COPY pyproject.toml README.md LICENSE ./
COPY analysis analysis
COPY station station
COPY firmware firmware
COPY examples examples
RUN python -m venv /opt/dripbench
RUN /opt/dripbench/bin/pip install --quiet --no-cache-dir ".[pdf,postgresql]"

FROM python:3.13-slim
COPY --from=build /opt/dripbench /opt/dripbench
RUN useradd --uid 10001 --home-dir /data --create-home dripbench
USER dripbench
ENV PATH=/opt/dripbench/bin:$PATH XDG_DATA_HOME=/data PYTHONUNBUFFERED=1
WORKDIR /data
VOLUME /data
EXPOSE 8420
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "from http.client import HTTPConnection as C; c = C('127.0.0.1', 8420); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["dripbench"]
CMD ["station", "--lan", "--port", "8420", "--no-browser"]
