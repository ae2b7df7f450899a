package dev.troth.examples.shop;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.util.Map;

/** The shop over HTTP. */
@Path("/")
@Produces(MediaType.APPLICATION_JSON)
@ApplicationScoped
@SuppressWarnings("NullAway.Init") // The server injects.
public class ShopResource {
  @Inject private Stock stock;
  @Inject private Orders orders;

  @GET
  @Path("stock")
  public Map<String, Long> stock() {
    return stock.list();
  }

  @PUT
  @Path("stock/{item}/{count: \\d{1,9}}")
  public void restock(@PathParam("item") String item, @PathParam("count") long count) {
    stock.set(item, count);
  }

  @GET
  @Path("orders")
  public Map<Long, String> orders() throws SQLException {
    return orders.list();
  }

  @POST
  @Path("orders/{id}/{item}")
  public Response order(@PathParam("id") long id, @PathParam("item") String item)
      throws SQLException {
    try {
      return orders
          .place(id, item)
          .map(order -> Response.ok(Map.of(id, order)).build())
          .orElseGet(() -> conflict("out of stock"));
    } catch (SQLIntegrityConstraintViolationException e) {
      return conflict("the order exists");
    }
  }

  private static Response conflict(String reason) {
    return Response.status(Response.Status.CONFLICT).entity(Map.of("error", reason)).build();
  }
}
