# Wearout with PostgreSQL. Put POSTGRES_PASSWORD, and the sign-in settings of docs/hosting.md, in a file named .env.
services:
  wearout:
    build: .
    restart: unless-stopped
    ports:
      - "127.0.0.1:8501:8501"
    env_file: .env
    environment:
      WEAROUT_DATABASE_URL: postgresql://wearout@database/wearout
      WEAROUT_REQUIRE_SIGN_IN: "true"
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - drafts:/data
    depends_on:
      database:
        condition: service_healthy

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: wearout
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - studies:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=wearout"]
      interval: 5s
      retries: 12

volumes:
  drafts:
  studies:
