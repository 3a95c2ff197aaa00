# From the top of the checkout: docker build --file deploy/Dockerfile --tag sildata .
FROM debian:12-slim AS base
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        ca-certificates libharfbuzz-subset0 libpango-1.0-0 libpangoft2-1.0-0 python3 tzdata \
    && rm -rf /var/lib/apt/lists/*

FROM base AS build
RUN apt-get update && apt-get install --yes --no-install-recommends python3-venv
COPY . /src
RUN python3 -m venv /opt/sildata \
    && /opt/sildata/bin/pip install --no-cache-dir --constraint /src/constraints.txt /src

FROM base
RUN useradd --uid 10001 --home-dir /var/lib/sildata --shell /usr/sbin/nologin sildata \
    && install --directory --owner sildata --group sildata --mode 700 /var/lib/sildata
COPY --from=build /opt/sildata /opt/sildata
ENV PATH=/opt/sildata/bin:$PATH SILDATA_HOME=/var/lib/sildata SILDATA_LOG_FORMAT=json LANG=C.UTF-8
USER 10001
WORKDIR /var/lib/sildata
EXPOSE 8000
CMD ["sildata", "run-part", "web", "--host", "0.0.0.0"]
