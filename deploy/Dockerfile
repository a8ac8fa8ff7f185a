# Not tested: see docs/production.md.
FROM python:3.11-slim
RUN --mount=type=bind,target=/source,rw pip install --no-cache-dir -c /source/requirements/constraints.txt /source \
    && useradd --create-home menuplanning
USER menuplanning
ENV MENUPLANNING_HOME=/home/menuplanning/data PYTHONUNBUFFERED=1
EXPOSE 8000
ENTRYPOINT ["menuplanning"]
CMD ["serve", "--host", "0.0.0.0"]
