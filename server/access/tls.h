#pragma once

#include <memory>
#include <string>

struct ssl_ctx_st;

namespace fleettwin {

/// Paths of PEM files.
struct TlsFiles {
  /// The server's certificate, and after it any intermediate ones.
  std::string certificate;
  std::string key;
  /// If it is given, clients need a certificate that one of these has signed.
  std::string client_authorities;
};

/// A server's certificate and key, which gRPC and HTTP share.
class Tls {
 public:
  /// Throws std::runtime_error with the file at fault, and never with what is in it.
  explicit Tls(const TlsFiles& files);

  /// The files' contents.
  const TlsFiles& pem() const { return pem_; }
  bool needs_client_certificate() const { return !pem_.client_authorities.empty(); }
  /// It verifies a client's certificate, but does not insist on one.
  ssl_ctx_st* context() const { return context_.get(); }
  /// When the certificate expires, in seconds since 1970.
  double expiry() const;

 private:
  TlsFiles pem_;
  std::shared_ptr<ssl_ctx_st> context_;
};

}  // namespace fleettwin
