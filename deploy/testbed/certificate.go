package testbed

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// Certificate makes a self-signed certificate for 127.0.0.1 and localhost, as PEM files.
func Certificate(tb testing.TB) (certFile, keyFile string, roots *x509.CertPool) {
	tb.Helper()
	return certificate(tb, "localhost", net.IPv4(127, 0, 0, 1))
}

// HostCertificate is Certificate for one host name and no address, as public authorities issue them.
func HostCertificate(tb testing.TB, host string) (certFile, keyFile string, roots *x509.CertPool) {
	tb.Helper()
	return certificate(tb, host)
}

func certificate(tb testing.TB, host string, addresses ...net.IP) (certFile, keyFile string, roots *x509.CertPool) {
	tb.Helper()
	check := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	save := func(kind string, der []byte, err error) string {
		check(err)
		path := filepath.Join(tb.TempDir(), "file.pem")
		check(os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600))
		return path
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(err)
	template := &x509.Certificate{IPAddresses: addresses, DNSNames: []string{host}, NotAfter: time.Now().Add(time.Hour)}
	template.Subject.CommonName = "testbed" // OpenSSL refuses an empty name
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	certFile = save("CERTIFICATE", der, err)
	cert, err := x509.ParseCertificate(der)
	check(err)
	roots = x509.NewCertPool()
	roots.AddCert(cert)
	der, err = x509.MarshalPKCS8PrivateKey(key)
	return certFile, save("PRIVATE KEY", der, err), roots
}
