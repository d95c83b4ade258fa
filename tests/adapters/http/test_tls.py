import ssl
import subprocess
from pathlib import Path

import pytest

from conformance import OilcertError
from conformance.data.answers import text_of
from tests.adapters.http.bench import put
from tests.support import tool


def certify(name, address="127.0.0.1"):
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", f"{name}.key"]
    subject = ["-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{address}"]
    command = [tool("openssl"), "req", "-x509", *key, *subject, "-out", f"{name}.pem"]
    subprocess.run(command, check=True, capture_output=True)


def secure(server, address="127.0.0.1"):
    certify("ca", address)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("ca.pem", "ca.key")
    accept = server.get_request

    def accept_securely():
        connection, peer = accept()
        return context.wrap_socket(connection, server_side=True), peer

    server.get_request, server.url = accept_securely, server.url.replace("http", "https")
    return context


def complaint(server, more):
    try:
        return text_of(put(server, more=more)[0].messages[0]).en
    except OilcertError as error:
        return str(error)


def test_https_needs_a_trusted_certificate(server):
    secure(server)
    assert put(server, more="ca_file: ca.pem")[0].values.tolist() == [1]
    with pytest.raises(OilcertError, match="not trusted"):
        put(server)
    with pytest.raises(OilcertError, match="holds no certificate"):
        put(server, more="ca_file: m.yaml")


def test_a_certificate_for_another_name_is_not_blamed_on_its_authority(server):
    secure(server, "192.0.2.1")
    with pytest.raises(OilcertError, match="issued for another name"):
        put(server, more="ca_file: ca.pem")


@pytest.mark.parametrize("version", [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3])
def test_a_demand_for_a_client_certificate_is_named_and_can_be_met(server, version):
    certify("lab")
    context = secure(server)
    context.maximum_version, context.verify_mode = version, ssl.CERT_REQUIRED
    context.load_verify_locations("lab.pem")
    assert '"client_cert"' in complaint(server, "ca_file: ca.pem")
    assert put(server, more="ca_file: ca.pem\nclient_cert: lab.pem\nclient_key: lab.key")[0].values.tolist() == [1]
    Path("both.pem").write_bytes(Path("lab.pem").read_bytes() + Path("lab.key").read_bytes())
    assert put(server, more="ca_file: ca.pem\nclient_cert: both.pem")[0].values.tolist() == [1]
    assert "Its key" in complaint(server, "ca_file: ca.pem\nclient_cert: lab.pem")
