package dev.troth.itests.outages;

import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;

/**
 * The network between clients and a server on loopback. A connection that it has cut passes nothing
 * more, not even its end, so the two sides learn of the cut at different times or never.
 */
final class Relay implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ServerSocket listener = new ServerSocket(0, 50, LOOPBACK);
  private final int serverPort;
  private final List<Route> routes = new CopyOnWriteArrayList<>();

  /** Whether new connections are cut from the start. Guarded by this. */
  private boolean down;

  Relay(int serverPort) throws IOException {
    this.serverPort = serverPort;
    inBackground(this::accept);
  }

  int port() {
    return listener.getLocalPort();
  }

  /** From now on the server gets the clients' requests, but they do not get its replies. */
  void loseReplies() {
    routes.forEach(route -> route.losesReplies = true);
  }

  boolean hasLostAReply() {
    return routes.stream().anyMatch(route -> route.lostAReply);
  }

  boolean holdsARequest() {
    return routes.stream().anyMatch(route -> route.held.size() > 0);
  }

  /** Cuts all connections, and those that are made before {@link #heal}. */
  synchronized void cut() {
    down = true;
    routes.forEach(route -> route.cut = true);
  }

  /** Lets new connections through. */
  synchronized void heal() {
    down = false;
  }

  /** Tells the clients of cut connections, as their operating system would in the end. */
  void failClients() {
    cutRoutes().forEach(route -> shut(route.client));
  }

  /**
   * Tells the server of the cut connections, and waits until it has closed them too.
   *
   * @param deliver whether the requests that were on their way arrive first
   */
  void failServer(boolean deliver) throws InterruptedException {
    for (Route route : cutRoutes()) {
      try {
        if (deliver) {
          route.held.writeTo(route.server.getOutputStream());
        }
        route.server.shutdownOutput();
      } catch (IOException closedAlready) {
        shut(route.server);
      }
      route.serverClosed.await();
    }
  }

  @Override
  public void close() {
    shut(listener);
    routes.forEach(Route::close);
  }

  private List<Route> cutRoutes() {
    return routes.stream().filter(route -> route.cut).toList();
  }

  private void accept() throws IOException {
    while (true) {
      Route route = new Route(listener.accept());
      try {
        route.server.connect(new InetSocketAddress(LOOPBACK, serverPort));
        route.server.setTcpNoDelay(true);
        route.client.setTcpNoDelay(true);
      } catch (IOException serverIsDown) {
        route.close();
        continue;
      }
      synchronized (this) {
        route.cut = down;
        routes.add(route);
      }
      inBackground(route::passRequests);
      inBackground(route::passReplies);
    }
  }

  /** One client's connection, and its continuation to the server. */
  private static final class Route {
    final Socket client;
    final Socket server = new Socket();
    final ByteArrayOutputStream held = new ByteArrayOutputStream();
    final CountDownLatch serverClosed = new CountDownLatch(1);
    volatile boolean cut;
    volatile boolean losesReplies;
    volatile boolean lostAReply;

    Route(Socket client) {
      this.client = client;
    }

    void passRequests() throws IOException {
      try {
        byte[] buffer = new byte[8192];
        for (int n; (n = client.getInputStream().read(buffer)) > 0; ) {
          (cut ? held : server.getOutputStream()).write(buffer, 0, n);
        }
      } finally {
        closeUnlessCut();
      }
    }

    void passReplies() throws IOException {
      try {
        byte[] buffer = new byte[8192];
        for (int n; (n = server.getInputStream().read(buffer)) > 0; ) {
          if (cut || losesReplies) {
            lostAReply = true;
          } else {
            client.getOutputStream().write(buffer, 0, n);
          }
        }
      } finally {
        serverClosed.countDown();
        closeUnlessCut();
      }
    }

    private void closeUnlessCut() {
      if (!cut) {
        close();
      }
    }

    void close() {
      shut(client);
      shut(server);
    }
  }

  private interface Loop {
    void run() throws IOException;
  }

  private static void inBackground(Loop loop) {
    Thread thread =
        new Thread(
            () -> {
              try {
                loop.run();
              } catch (IOException closed) {
                // Each loop ends by losing its socket.
              }
            },
            "relay");
    thread.setDaemon(true);
    thread.start();
  }

  private static void shut(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
