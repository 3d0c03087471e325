// Serves /metrics with Boost.Asio, with limits on the number of clients and on each one's time.
#include "tools/sccpctl/http_server.hpp"

#include "gct/base/values.hpp"

#include <utility> // before Asio, which uses it without including it

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/read_until.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <fmt/core.h>

#include <list>

namespace tools::ctl {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;
using Page = std::function<std::string()>;

constexpr std::size_t max_clients = 64;
constexpr std::size_t max_request_size = 8192;
constexpr std::chrono::seconds client_timeout{10};

std::string response(const std::string& request, const Page& page) {
    const bool found = request.starts_with("GET /metrics ") || request.starts_with("GET /metrics?");
    const std::string body = found ? page() : "Only GET /metrics is served.\n";
    return fmt::format("HTTP/1.1 {}\r\nContent-Type: text/plain; version=0.0.4\r\nContent-Length: "
                       "{}\r\nConnection: close\r\n\r\n{}",
                       found ? "200 OK" : "404 Not Found", body.size(), body);
}

struct Client : std::enable_shared_from_this<Client> {
    explicit Client(tcp::socket accepted)
        : socket(std::move(accepted)), deadline(socket.get_executor(), client_timeout) {}

    void serve(const Page& page) {
        deadline.async_wait([weak = weak_from_this()](error_code /*error*/) {
            if (const auto self = weak.lock()) self->socket.close();
        });
        asio::async_read_until(
            socket, asio::dynamic_buffer(text, max_request_size), "\r\n\r\n",
            [self = shared_from_this(), &page](error_code error, std::size_t /*size*/) {
                if (error) return;
                self->text = response(self->text, page);
                asio::async_write(self->socket, asio::buffer(self->text),
                                  [self](error_code /*error*/, std::size_t /*size*/) {});
            });
    }

    tcp::socket socket;
    asio::steady_timer deadline;
    std::string text;
};

struct Server {
    tcp::acceptor acceptor;
    const Page& page;
    std::list<std::weak_ptr<Client>> clients{};

    /// At max_clients the oldest client is closed, so that idle clients cannot lock a scraper out.
    void accept() {
        acceptor.async_accept([this](error_code error, tcp::socket socket) {
            clients.remove_if([](const auto& client) { return client.expired(); });
            if (clients.size() == max_clients) {
                clients.front().lock()->socket.close();
                clients.pop_front();
            }
            if (!error) {
                const auto client = std::make_shared<Client>(std::move(socket));
                clients.push_back(client);
                client->serve(page);
            }
            accept();
        });
    }
};

tcp::endpoint parse_endpoint(const std::string& where) {
    const std::size_t colon = where.rfind(':');
    std::string host = colon == std::string::npos ? "127.0.0.1" : where.substr(0, colon);
    std::erase_if(host, [](char c) { return c == '[' || c == ']'; });
    error_code error;
    const auto address = asio::ip::make_address(host, error);
    if (error) throw InputError(in_quotes(host) + " is not an IP address");
    return {address, static_cast<std::uint16_t>(parse_number(
                         std::string_view{where}.substr(colon + 1), "port", 0, UINT16_MAX))};
}

} // namespace

void serve_metrics(const std::string& where, const Page& page) {
    asio::io_context context;
    Server server{tcp::acceptor{context}, page};
    try {
        server.acceptor = tcp::acceptor{context, parse_endpoint(where)};
    } catch (const boost::system::system_error& error) {
        throw InputError("cannot listen on " + in_quotes(where) + ": " + error.code().message());
    }
    asio::signal_set signals{context, SIGINT, SIGTERM};
    signals.async_wait([&](error_code /*error*/, int /*number*/) { context.stop(); });
    const tcp::endpoint bound = server.acceptor.local_endpoint();
    fmt::print("serving /metrics on {} port {}\n", bound.address().to_string(), bound.port());
    server.accept();
    context.run();
}

} // namespace tools::ctl
