spring:
  main:
    banner-mode: off
    web-application-type: none
  jpa:
    open-in-view: false

# Nothing here is needed: these are the defaults.
deepsync:
  logging:
    enabled: true
    level: info
  limits:
    max-depth: 10000
    max-rows: 10000000

# Quiet, so that the tour can be read. Set io.github.deepsync to info to see each cascade.
logging:
  level:
    root: warn

---
spring:
  config:
    activate:
      on-profile: web
  main:
    web-application-type: servlet

server:
  address: 127.0.0.1
  servlet:
    session:
      tracking-modes: cookie

management:
  endpoints:
    web:
      exposure:
        include: deepsync, metrics

logging:
  level:
    io.github.deepsync: info
    org.springframework.boot.tomcat.TomcatWebServer: info

---
# The sample keeps to a schema of its own. It creates what is missing, and never drops anything.
spring:
  config:
    activate:
      on-profile: postgres
  datasource:
    url: jdbc:postgresql://localhost:5432/postgres
    username: postgres
  jpa:
    hibernate:
      ddl-auto: update
    properties:
      hibernate.default_schema: deepsync_sample
      hibernate.hbm2ddl.create_namespaces: true
      hibernate.schema_update.unique_constraint_strategy: skip
