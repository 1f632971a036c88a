FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/ecotriage
COPY . /source
RUN /opt/ecotriage/bin/pip install --no-cache-dir --constraint /source/requirements.lock /source

FROM python:3.11-slim-bookworm
# rasterio's wheel needs this library, which a slim image may lack.
RUN apt-get update && apt-get install --yes --no-install-recommends libexpat1 && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/ecotriage /opt/ecotriage
RUN useradd --uid 10001 --create-home ecotriage && install --directory --owner ecotriage --mode 700 /data
ENV PATH=/opt/ecotriage/bin:$PATH ECOTRIAGE_DATA=/data PYTHONUNBUFFERED=1
USER ecotriage
WORKDIR /home/ecotriage
EXPOSE 8000
CMD ["gunicorn", "ecotriage.wsgi", "--bind=0.0.0.0:8000"]
