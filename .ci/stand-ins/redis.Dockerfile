# Stands in for the official redis image, as far as docker-compose.yml uses it.
ARG BASE_IMAGE
FROM ${BASE_IMAGE}
ADD programs.tar /
COPY redis-entrypoint /usr/local/bin/docker-entrypoint.sh
# Debian's server and its checker are one program, which looks at the name that it was called by.
RUN ln -s redis-check-rdb /usr/bin/redis-server && install -d -o 999 -g 999 /data
VOLUME /data
WORKDIR /data
ENTRYPOINT ["bash", "/usr/local/bin/docker-entrypoint.sh"]
CMD ["redis-server"]
