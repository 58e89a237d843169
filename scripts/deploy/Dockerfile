# From the root of the checkout: docker build -f scripts/deploy/Dockerfile -t orrery .

FROM denoland/deno:2.9.6 AS build
WORKDIR /source
COPY . .
RUN deno task build /built

FROM denoland/deno:2.9.6
COPY --from=build /built/orrery.js /built/orrery-notices.txt /source/LICENSE /app/
RUN mkdir /data && chown deno:deno /data
USER deno
WORKDIR /data
VOLUME /data
ENV ORRERY_DATA_DIR=/data
EXPOSE 8080
HEALTHCHECK --start-period=10s CMD ["deno", "eval", "Deno.exit((await fetch('http://127.0.0.1:8081/readyz')).ok ? 0 : 1)"]
ENTRYPOINT ["deno", "run", "--no-prompt", "--allow-net", "--allow-env", "--allow-read", "--allow-sys", "--allow-write=/data", "/app/orrery.js"]
CMD ["serve"]
