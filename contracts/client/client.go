// Package client is how an operations centre, or a vehicle, talks to arcfleet from Go:
// a Client for the HTTP API, and a Link for events and instructions over NATS.
package client

import (
	"bytes"
	"context"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
)

// ErrUnreachable is wrapped by the error of a request that got no answer. The request
// may still have taken effect; all but a command without an id are safe to repeat.
var ErrUnreachable = errors.New("cannot reach")

// Client calls the HTTP API. A refusal comes back as a *contracts.Problem. It is safe
// for concurrent use.
type Client struct {
	base  *url.URL
	http  *http.Client
	token string
	roots *x509.CertPool
}

// Option adjusts a Client.
type Option func(*Client)

// WithHTTPClient replaces the default HTTP client, which allows a request two minutes.
func WithHTTPClient(h *http.Client) Option { return func(c *Client) { c.http = h } }

// New makes a client of the dispatcher at a URL such as http://127.0.0.1:8080. A bare
// host:port means http. It does not connect.
func New(server string, options ...Option) (*Client, error) {
	if !strings.Contains(server, "://") {
		server = "http://" + server
	}
	base, err := url.Parse(strings.TrimRight(server, "/"))
	if err != nil || base.Host == "" || base.Scheme != "http" && base.Scheme != "https" {
		// The address is not repeated, as it may hold a password.
		return nil, errors.New("the dispatcher's address must be a URL such as http://127.0.0.1:8080")
	}
	c := &Client{base: base}
	for _, option := range options {
		option(c)
	}
	c.token = strings.TrimSpace(c.token)
	if c.http == nil {
		c.http = &http.Client{Timeout: 2 * time.Minute, Transport: c.transport()}
	}
	return c, nil
}

// exchange makes one request and returns the body of a successful answer.
func (c *Client) exchange(ctx context.Context, method, path, contentType string, body io.Reader) ([]byte, error) {
	answer, err := c.open(ctx, method, path, contentType, body)
	if err != nil {
		return nil, err
	}
	defer answer.Close()
	data, err := io.ReadAll(answer)
	if err != nil {
		return nil, c.unreachable(ctx, err)
	}
	return data, nil
}

// open is exchange for an answer that the caller reads and closes.
func (c *Client) open(ctx context.Context, method, path, contentType string, body io.Reader) (io.ReadCloser, error) {
	request, err := http.NewRequestWithContext(ctx, method, c.base.String()+path, body)
	if err != nil {
		return nil, err
	}
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, c.unreachable(ctx, err)
	}
	if response.StatusCode/100 == 2 {
		return response.Body, nil
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, c.unreachable(ctx, err)
	}
	var problem contracts.Problem
	if json.Unmarshal(answer, &problem) != nil || problem.Detail == "" {
		// A proxy, or some other server, answered.
		problem = contracts.Problem{
			Type: "about:blank", Title: http.StatusText(response.StatusCode),
			Detail: fmt.Sprintf("%s answered %s %s with %s", c.address(), method, path, response.Status),
		}
		if bytes.Contains(answer, []byte("HTTP request to an HTTPS server")) {
			problem.Detail += ": it takes only TLS, so write https://"
		}
	}
	problem.Status = response.StatusCode
	return nil, &problem
}

func (c *Client) unreachable(ctx context.Context, err error) error {
	if errors.Is(ctx.Err(), context.Canceled) {
		return ctx.Err()
	}
	if wrapper, ok := errors.AsType[*url.Error](err); ok {
		err = wrapper.Err
	}
	return fmt.Errorf("%w the dispatcher at %s: %w", ErrUnreachable, c.address(), err)
}

func call[Out any](ctx context.Context, c *Client, method, path, contentType string, body io.Reader) (Out, error) {
	var out Out
	answer, err := c.exchange(ctx, method, path, contentType, body)
	if err != nil {
		return out, err
	}
	if err := json.Unmarshal(answer, &out); err != nil {
		return out, fmt.Errorf("%s did not answer %s %s as a dispatcher would: %w", c.address(), method, path, err)
	}
	return out, nil
}

func get[Out any](ctx context.Context, c *Client, path string) (Out, error) {
	return call[Out](ctx, c, http.MethodGet, path, "", nil)
}

func send[Out, In any](ctx context.Context, c *Client, method, path string, in In) (Out, error) {
	body, err := json.Marshal(in)
	if err != nil {
		var none Out
		return none, err
	}
	return call[Out](ctx, c, method, path, "application/json", bytes.NewReader(body))
}

// route joins path segments under /v1, so that no id can name another route.
func route(segments ...string) string {
	path := "/v1"
	for _, segment := range segments {
		path += "/" + url.PathEscape(segment)
	}
	return path
}

// address is fit to show. Even a user name may be a secret.
func (c *Client) address() string { return c.base.Scheme + "://" + c.base.Host + c.base.Path }
