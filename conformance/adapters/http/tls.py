"""Certificates: ours, the service's, and what to say when the two sides cannot agree."""

import re
import ssl
from pathlib import Path

from conformance.adapters.base import Target
from conformance.adapters.http.schema import Manifest
from conformance.adapters.manifest import existing_files
from conformance.files.yaml_tree import Node
from conformance.text import Text

WANTS_CLIENT_CERTIFICATE = Text(
    'Name a client certificate that the service accepts as "client_cert", and its key as "client_key".',
    "Укажите в «client_cert» сертификат клиента, который сервис принимает, а в «client_key» его ключ.",
)
# By OpenSSL's words; the first that matches holds.
_FAILURES = {
    r"(Hostname|IP address) mismatch": Text(
        "The certificate of the service was issued for another name ({words}). Use that name in the URL.",
        "Сертификат сервиса выдан на другое имя ({words}). Укажите это имя в URL.",
    ),
    r"has.expired|not.yet.valid": Text(
        "The certificate of the service is not valid today ({words}). Check this computer's date, or have it renewed.",
        "Сертификат сервиса сегодня не действует ({words}). Проверьте дату на этом компьютере или обновите сертификат.",
    ),
    r"CERTIFICATE_VERIFY_FAILED": Text(
        'The certificate of the service is not trusted ({words}). Name its authority\'s file as "ca_file".',
        "Сертификат сервиса не является доверенным ({words}). Укажите файл его удостоверяющего центра в «ca_file».",
    ),
    r"ALERT_(\w*CERTIFICATE|UNKNOWN_CA)": Text(
        "The service demands a client certificate, and got none that it accepts ({words}). ",
        "Сервис требует сертификат клиента и не получил подходящего ({words}). ",
    )
    + WANTS_CLIENT_CERTIFICATE,
    # TLS 1.2 has one alert for both causes.
    r"ALERT_HANDSHAKE_FAILURE": Text(
        "The service demands a client certificate, or shares no cipher with this computer ({words}). ",
        "Сервис требует сертификат клиента или не имеет общих шифров с этим компьютером ({words}). ",
    )
    + WANTS_CLIENT_CERTIFICATE,
    r"WRONG_VERSION_NUMBER|RECORD_LAYER_FAILURE": Text(
        'The service does not speak TLS on this port ({words}). Check the port, and whether its URL is "http://".',
        "На этом порту сервис не использует TLS ({words}). Проверьте порт и то, не начинается ли URL с «http://».",
    ),
}


def lasting_failure(words: str) -> Text | None:
    """The cause of a connection's error, if trying again cannot help."""
    return next((cause.format(words=words) for sign, cause in _FAILURES.items() if re.search(sign, words)), None)


def tls_context(manifest: Manifest, root: Node, target: Target) -> ssl.SSLContext:
    def file(key: str) -> Path | None:
        name = getattr(manifest, key)
        return existing_files(target, root.at(key), [name])[0] if name else None

    authority, certificate, key = map(file, ("ca_file", "client_cert", "client_key"))
    try:
        # The system's store, unlike httpx's own, has an organisation's certificates.
        context = ssl.create_default_context(cafile=authority)
    except OSError:
        raise root.at("ca_file").error(
            Text("{file} holds no certificate in PEM form.", "в файле {file} нет сертификата в формате PEM.").format(
                file=manifest.ca_file
            )
        ) from None
    if own := certificate or key:
        try:
            # With no password given, OpenSSL would prompt for one.
            context.load_cert_chain(own, key, password="")
        except OSError:
            raise root.at("client_cert" if certificate else "client_key").error(
                Text(
                    '"client_cert" must be a certificate in PEM form. Its key, with no password, must be in the same '
                    'file or in "client_key".',
                    "«client_cert» должен быть сертификатом в формате PEM. Его ключ без пароля должен находиться в том "
                    "же файле или в «client_key».",
                )
            ) from None
    return context
