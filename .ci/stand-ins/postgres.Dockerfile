# Stands in for the official postgres image, as far as docker-compose.yml uses it.
ARG BASE_IMAGE
FROM ${BASE_IMAGE}
ADD programs.tar /
COPY postgres-entrypoint /usr/local/bin/docker-entrypoint.sh
ENV PGDATA=/var/lib/postgresql/data LANG=C.UTF-8
RUN echo 'postgres:x:999:999::/var/lib/postgresql:/bin/sh' >>/etc/passwd \
 && install -d -o 999 -g 999 "$PGDATA" /var/run/postgresql \
 && ln -s /usr/lib/postgresql/*/bin/* /usr/local/bin
VOLUME /var/lib/postgresql/data
STOPSIGNAL SIGINT
ENTRYPOINT ["bash", "/usr/local/bin/docker-entrypoint.sh"]
CMD ["postgres"]
