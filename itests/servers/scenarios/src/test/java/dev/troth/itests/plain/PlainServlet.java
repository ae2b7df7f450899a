package dev.troth.itests.plain;

import dev.troth.Codec;
import dev.troth.TableSpec;
import dev.troth.ra.TrothConnection;
import dev.troth.ra.TrothConnectionFactory;
import jakarta.annotation.Resource;
import jakarta.servlet.annotation.WebServlet;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

/** Gets the factory as the manual says, with no descriptor. */
@WebServlet("/*")
public class PlainServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  @Resource(lookup = "eis/troth")
  private transient TrothConnectionFactory troth;

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response) {
    try (TrothConnection connection = troth.getConnection()) {
      connection.run(
          local -> local.table(TableSpec.tree("keys", Codec.STRING, Codec.LONG)).put("plain", 1L));
    }
  }
}
