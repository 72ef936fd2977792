# Every contender has these settings. DeepSync has its defaults, and so writes its log, to a file.
spring:
  main:
    banner-mode: off
    web-application-type: none
  datasource:
    hikari:
      maximum-pool-size: 1
  jpa:
    properties:
      hibernate.jdbc.batch_size: 500
      hibernate.order_updates: true

logging:
  file:
    name: target/benchmark.log
  threshold:
    console: error
