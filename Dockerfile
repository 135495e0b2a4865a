# One image for the web server, the workers, beat and the commands. docker-compose.yml says which runs what.
FROM python:3.11-slim-trixie AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/jiaoge \
    && /opt/jiaoge/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-trixie
# pg_dump must be of the database's major version, or a later one.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-noto-cjk postgresql-client-17 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 --no-create-home jiaoge \
    && install --directory --owner jiaoge /data /backups
COPY --from=build /opt/jiaoge /opt/jiaoge
ENV PATH=/opt/jiaoge/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    XDG_CACHE_HOME=/tmp/cache \
    JIAOGE_PRODUCTION=1 \
    JIAOGE_DATA=/data
USER jiaoge
WORKDIR /data
EXPOSE 8000
CMD ["granian", "--interface", "asginl", "--host", "0.0.0.0", "portal.asgi:application"]
