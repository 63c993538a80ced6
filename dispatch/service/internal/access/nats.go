package access

import (
	"cmp"
	"crypto/subtle"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/arcfleet/arcfleet/contracts"
)

// Gate admits clients to the embedded NATS server.
type Gate struct {
	Keys Keys
	// Own is the secret with which the dispatcher itself connects.
	Own string
}

// Check accepts a token in either the token or the password field. The connection ends when the token
// expires.
func (g Gate) Check(c server.ClientAuthentication) bool {
	token := cmp.Or(c.GetOpts().Token, c.GetOpts().Password)
	if g.Own != "" && subtle.ConstantTimeCompare([]byte(token), []byte(g.Own)) == 1 {
		c.RegisterUser(&server.User{Username: "dispatcher"})
		return true
	}
	who, err := g.Keys.Verify(token)
	if err != nil {
		c.GetOpts().Username = "" // the server logs it, and it may be a misplaced token
		return false
	}
	c.RegisterUser(&server.User{Username: string(who.Role) + " " + who.Name, Permissions: Permissions(who), ConnectionDeadline: *who.Expires})
	return true
}

// Permissions are a role's rights on NATS. An operator's are nil, which allows everything.
func Permissions(who contracts.Session) *server.Permissions {
	if who.Role == contracts.RoleOperator {
		return nil
	}
	if who.Role == contracts.RoleTracker || who.Role == contracts.RoleWatcher { // they use HTTP alone
		return &server.Permissions{Publish: &server.SubjectPermission{Deny: []string{">"}}, Subscribe: &server.SubjectPermission{Deny: []string{">"}}}
	}
	if who.Role != contracts.RoleVehicle {
		// Viewers get no JetStream access, because a client that may read from any consumer could take a
		// vehicle's instructions.
		return &server.Permissions{
			Publish: &server.SubjectPermission{Deny: []string{">"}},
			Subscribe: &server.SubjectPermission{Allow: []string{
				contracts.Events.Subject("*", "*"), contracts.Instructions.Subject("*", "*"), contracts.Rejected.Subject("*", "*"),
				contracts.Positions.Subject("*", "*"), contracts.Routes.Subject("*", "*"),
			}},
		}
	}
	shift, mailbox := cmp.Or(who.Shift, "*"), contracts.Mailbox(who.Shift, who.Name)
	publish := []string{contracts.Events.Subject(shift, who.Name), contracts.Positions.Subject(shift, who.Name)}
	subscribe := []string{mailbox + ".>", contracts.Routes.Subject(shift, who.Name)}
	allow := func(stream string, channel contracts.Channel) {
		subject, consumer := channel.Subject(shift, who.Name), stream+"."+mailbox
		subscribe = append(subscribe, subject)
		// The server requires a new consumer's filter to equal the one in the request's subject, so this
		// permission also limits what the consumer can read.
		publish = append(publish, "$JS.API.CONSUMER.CREATE."+consumer+"."+subject,
			"$JS.API.CONSUMER.MSG.NEXT."+consumer, "$JS.API.CONSUMER.DELETE."+consumer)
	}
	allow(contracts.InstructionStream, contracts.Instructions)
	allow(contracts.RejectedStream, contracts.Rejected)
	return &server.Permissions{Publish: &server.SubjectPermission{Allow: publish}, Subscribe: &server.SubjectPermission{Allow: subscribe}}
}
