#include "server/access/tls.h"

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include <ctime>

#include "proto/secrets.h"

namespace fleettwin {
namespace {

void check(int result, std::string_view flag, const std::string& file) {
  if (result != 1) {
    const char* reason = ERR_reason_error_string(ERR_get_error());
    throw std::runtime_error(fmt::format("cannot use {} {}: {}", flag, file,
                                         reason == nullptr ? "it is not PEM" : reason));
  }
}

}  // namespace

Tls::Tls(const TlsFiles& files)
    : pem_{read_credential(files.certificate), read_credential(files.key),
           read_credential(files.client_authorities)},
      context_(SSL_CTX_new(TLS_server_method()), SSL_CTX_free) {
  SSL_CTX* context = context_.get();
  SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
  SSL_CTX_set_options(context, SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_mode(context, SSL_MODE_ENABLE_PARTIAL_WRITE);
  // Refuses a key with a passphrase, where OpenSSL would prompt for it.
  SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return 0; });
  check(SSL_CTX_use_certificate_chain_file(context, files.certificate.c_str()), "--tls-cert",
        files.certificate);
  check(SSL_CTX_use_PrivateKey_file(context, files.key.c_str(), SSL_FILETYPE_PEM), "--tls-key",
        files.key);
  check(SSL_CTX_check_private_key(context), "--tls-key", files.key);
  if (needs_client_certificate()) {
    const char* authorities = files.client_authorities.c_str();
    check(SSL_CTX_load_verify_file(context, authorities), "--tls-client-ca", authorities);
    SSL_CTX_set_client_CA_list(context, SSL_load_client_CA_file(authorities));
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, nullptr);
    // Without a name for its sessions, OpenSSL fails a verified client that resumes one.
    static constexpr unsigned char kSessions = 1;
    SSL_CTX_set_session_id_context(context, &kSessions, 1);
  }
}

double Tls::expiry() const {
  std::tm time{};
  ASN1_TIME_to_tm(X509_get0_notAfter(SSL_CTX_get0_certificate(context_.get())), &time);
  return static_cast<double>(timegm(&time));
}

}  // namespace fleettwin
