package dev.troth.itests.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.inject.Inject;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.lang.reflect.Method;

/** Calls the method of {@link Scenarios} that the path names, with the body as its argument. */
@WebServlet("/*")
public class ScenarioServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  @Inject private transient Scenarios scenarios;

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    response.setContentType("text/plain;charset=UTF-8");
    String argument = new String(request.getInputStream().readAllBytes(), UTF_8);
    try {
      Method scenario = Scenarios.class.getMethod(request.getPathInfo().substring(1), String.class);
      response.getWriter().print(scenario.invoke(scenarios, argument));
    } catch (ReflectiveOperationException e) {
      response.setStatus(HttpServletResponse.SC_INTERNAL_SERVER_ERROR);
      e.printStackTrace(response.getWriter());
    }
  }
}
