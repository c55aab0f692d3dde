"""`python -m wearout.health` exits with 0 if the dashboard on this machine answers: the container's health check."""

import os
import sys
import urllib.request

if __name__ == "__main__":
    port, base = os.environ.get("STREAMLIT_SERVER_PORT", "8501"), os.environ.get("STREAMLIT_SERVER_BASE_URL_PATH", "")
    path = f"{base.strip('/')}/_stcore/health".lstrip("/")
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://127.0.0.1:{port}/{path}", timeout=4)
    except OSError as error:
        sys.exit(f"Wearout does not answer: {error}")
