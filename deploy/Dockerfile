# From the top of the checkout:  docker build --file deploy/Dockerfile --tag footfall:0.1.0 .
ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY services services
RUN python -m pip wheel --no-cache-dir --no-deps --wheel-dir wheels . \
    && python -m venv /opt/footfall \
    && /opt/footfall/bin/pip install --no-cache-dir wheels/*.whl

FROM ${BASE}
RUN groupadd --gid 10001 footfall \
    && useradd --uid 10001 --gid 10001 --home-dir /var/lib/footfall --shell /usr/sbin/nologin footfall \
    && install -d -o 10001 -g 10001 /var/lib/footfall /var/cache/footfall
COPY --from=build /opt/footfall /opt/footfall
# Only these two folders and /tmp are written to. Numba's code suits one kind of processor, so it
# is compiled at the first drawing and cached, not built into the image.
ENV PATH=/opt/footfall/bin:$PATH \
    FOOTFALL_DATA=/var/lib/footfall \
    NUMBA_CACHE_DIR=/var/cache/footfall \
    PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /var/lib/footfall
EXPOSE 8420 8421 8422 8423
ENTRYPOINT ["footfall"]
CMD ["--help"]
