# Every contender has these settings. DeepSync has its defaults, and so writes its log, to a file.
spring:
  main:
    banner-mode: off
    web-application-type: none
  # The playground brings Micrometer onto the class path. The starter alone does not.
  autoconfigure:
    exclude:
      - org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration
      - org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration
      - org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration
  jpa:
    properties:
      hibernate.jdbc.batch_size: 500
      hibernate.order_updates: true

logging:
  file:
    name: target/benchmark.log
  threshold:
    console: error
