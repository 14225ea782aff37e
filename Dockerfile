FROM debian:12-slim AS build
WORKDIR /src
COPY deploy/install.sh deploy/packages.txt deploy/
RUN deploy/install.sh build package
COPY . .
RUN deploy/package.sh

FROM debian:12-slim
COPY --from=build /src/build/packages/fleettwin_*.deb /tmp/
RUN useradd --uid 7461 --user-group --home-dir /var/lib/fleettwin --no-create-home fleettwin \
 && apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends /tmp/fleettwin_*.deb \
 && install -d -o fleettwin -g fleettwin -m 750 /var/lib/fleettwin-secrets \
 && rm -rf /tmp/*.deb /var/lib/apt/lists/*
USER 7461:7461
ENV FLEETTWIN_DATA=/var/lib/fleettwin FLEETTWIN_LISTEN=0.0.0.0:7461 FLEETTWIN_HTTP=0.0.0.0:7462
VOLUME /var/lib/fleettwin
EXPOSE 7461 7462
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s CMD ["fleettwin-server", "health"]
CMD ["fleettwin-server"]
