FROM python:3.12-slim

ENV PYTHONUNBUFFERED=1 \
    STREAMLIT_SERVER_PORT=8501 \
    WEAROUT_DATA=/data

WORKDIR /build
COPY requirements.txt ./
RUN pip install --no-cache-dir -r requirements.txt

COPY pyproject.toml README.md app.py ./
COPY .streamlit/config.toml .streamlit/
COPY core core/
COPY data data/
COPY pages pages/
COPY ui ui/
COPY wearout wearout/
RUN pip install --no-cache-dir --no-deps .

WORKDIR /data
RUN useradd --uid 10001 --create-home wearout && chown wearout /data
USER 10001
VOLUME /data
EXPOSE 8501

HEALTHCHECK --interval=30s --timeout=5s --start-period=30s CMD ["python", "-m", "wearout.health"]
CMD ["wearout", "--server.address=0.0.0.0", "--server.headless=true"]
