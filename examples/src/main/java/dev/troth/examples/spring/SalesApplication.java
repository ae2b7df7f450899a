package dev.troth.examples.spring;

import java.util.Map;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** Has one lamp, and tries to sell two. The argument is a directory. */
@SpringBootApplication(proxyBeanMethods = false)
public final class SalesApplication {
  private SalesApplication() {}

  public static void main(String[] args) {

    try (var context =
        new SpringApplicationBuilder(SalesApplication.class)
            .bannerMode(Banner.Mode.OFF)
            .properties(
                Map.of(
                    "troth.home",
                    args[0],
                    "logging.level.root",
                    "warn",
                    "spring.sql.init.mode",
                    "always",
                    "spring.sql.init.schema-locations",
                    "classpath:sales.sql",
                    // Derby has no "if not exists".
                    "spring.sql.init.continue-on-error",
                    true))
            .run()) {
      Sales sales = context.getBean(Sales.class);
      sales.restock("lamp", 1);
      sales.sell("lamp");
      try {
        sales.sell("lamp");
      } catch (IllegalStateException e) {
        System.out.println(e.getMessage());
      }
      System.out.println(sales.describe("lamp"));
    }
  }
}
