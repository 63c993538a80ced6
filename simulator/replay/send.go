package replay

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/client"
	"github.com/arcfleet/arcfleet/simulator/internal/untracked"
	"github.com/arcfleet/arcfleet/simulator/live"
)

// Target is where a recording is sent, and how fast.
type Target struct {
	Client *client.Client
	// Shift is the id of a shift that does not exist yet.
	Shift string
	// Speed is the units of shift time that pass in a second. 0 is as fast as answers come.
	Speed float64
}

// Comparison is how a live system answered a recording.
type Comparison struct {
	// Shift is the new one, and Recording the id of the recorded one.
	Shift     string `json:"shift"`
	Recording string `json:"recording"`
	Entries   int    `json:"entries"`
	// Instructions is the number recorded.
	Instructions int          `json:"instructions"`
	Differences  []Difference `json:"differences"`
}

// Difference is an entry at which one vehicle was told something else, or which was refused.
type Difference struct {
	Entry uint64 `json:"entry"`
	// Cause says what the entry was, for people.
	Cause   string `json:"cause"`
	Vehicle string `json:"vehicle,omitempty"`
	// Recorded or Replayed is absent where the vehicle was told nothing.
	Recorded *contracts.Instruction `json:"recorded,omitempty"`
	Replayed *contracts.Instruction `json:"replayed,omitempty"`
	Refused  string                 `json:"refused,omitempty"`
}

// Send opens a new shift and gives it the recorded events, commands and policy switches, in
// order. The network and the policies are stored under names made from their content, so that
// none of the system's own is replaced.
func (r *Recording) Send(ctx context.Context, to Target) (*Comparison, error) {
	if err := r.open(ctx, to); err != nil {
		return nil, err
	}
	result := &Comparison{Shift: to.Shift, Recording: r.Shift(), Entries: len(r.entries), Differences: []Difference{}}
	started := time.Now()
	for i := range r.entries {
		e := &r.entries[i]
		if to.Speed > 0 {
			const longest = 1e9 // seconds that a Duration can hold
			pause(ctx, time.Duration(min(e.Changes.Books.Time/to.Speed, longest)*float64(time.Second))-time.Since(started))
		}
		var answer []contracts.Instruction
		err := persist(ctx, func() (err error) {
			answer, err = to.send(ctx, undated(*e))
			if err == nil && i > 0 && r.entries[i-1].Policy != nil && isOffer(e) && len(answer) == 0 {
				answer, err = to.offeredAtSwitch(ctx, uint64(i-1))
			}
			return err
		})
		result.Instructions += len(e.Instructions)
		switch {
		case refusal(err):
			result.Differences = append(result.Differences, Difference{Entry: e.Version, Cause: cause(e), Refused: err.Error()})
		case err != nil:
			return nil, fmt.Errorf("shift %s is left at entry %d of %d: %w", to.Shift, i, len(r.entries), err)
		default:
			result.Differences = append(result.Differences, compare(e, answer)...)
		}
	}
	return result, nil
}

func (r *Recording) open(ctx context.Context, to Target) error {
	err := reach(ctx, to.Client, func() error { return live.CheckUnused(ctx, live.Config{Client: to.Client, Shift: to.Shift}) })
	if err != nil {
		return err
	}
	request := contracts.ShiftRequest{Network: "replay-" + r.header.Network.Fingerprint()[:12], Vehicles: untracked.Fleet(r.header.Opening.Vehicles)}
	commands := r.setTerms(&request)
	err = persist(ctx, func() (err error) {
		if _, err = to.Client.PutNetwork(ctx, request.Network, untracked.Network(r.header.Network)); err != nil {
			return fmt.Errorf("cannot upload the network: %w", err)
		}
		if request.Policy, err = to.publish(ctx, r.header.Opening.Document); err == nil {
			_, err = to.Client.OpenShift(ctx, to.Shift, request)
		}
		return err
	})
	for i := 0; err == nil && i < len(commands); i++ {
		commands[i].ID, commands[i].Time = fmt.Sprint("replay-opening-", i), new(0.0)
		err = persist(ctx, func() error {
			_, err := to.Client.PostCommand(ctx, to.Shift, commands[i])
			return err
		})
	}
	return err
}

// publish stores even a built-in policy, whose document may differ between releases.
func (to Target) publish(ctx context.Context, doc contracts.Policy) (string, error) {
	content, err := json.Marshal(doc)
	if err != nil {
		return "", err
	}
	stored, err := to.Client.PutPolicy(ctx, fmt.Sprintf("replay-%.6x", sha256.Sum256(content)), doc)
	if err != nil {
		return "", fmt.Errorf("cannot publish the policy: %w", err)
	}
	return fmt.Sprintf("%s@%d", stored.Name, stored.Version), nil
}

// send is safe to repeat.
func (to Target) send(ctx context.Context, e *contracts.Entry) ([]contracts.Instruction, error) {
	switch {
	case e.Event != nil:
		return to.Client.PostEvent(ctx, to.Shift, *e.Event)
	case e.Command != nil:
		command := untracked.Command(*e.ResolvedCommand())
		command.Until = nil // the journal has the reopening too
		command.ID = fmt.Sprint("replay-", e.Version)
		return to.Client.PostCommand(ctx, to.Shift, command)
	}
	name, err := to.publish(ctx, e.Policy.Document)
	if err == nil {
		_, err = to.Client.SwitchPolicy(ctx, to.Shift, name)
	}
	return nil, err
}

func isOffer(e *contracts.Entry) bool {
	return e.Command != nil && e.Command.Type == contracts.OfferWork
}

// offeredAtSwitch is the instructions of the offer_work that the dispatcher gave itself at its latest switch of
// policy, which leaves none for the recorded one. The switch is somewhere past the entry given.
func (to Target) offeredAtSwitch(ctx context.Context, after uint64) (offered []contracts.Instruction, err error) {
	for switched := false; ; {
		page, err := to.Client.Journal(ctx, to.Shift, after)
		if err != nil || len(page.Entries) == 0 {
			return offered, err
		}
		for _, e := range page.Entries {
			if switched && isOffer(&e) {
				offered = e.Instructions
			}
			switched, after = e.Policy != nil, e.Version
		}
	}
}

func refusal(err error) bool {
	p, ok := errors.AsType[*contracts.Problem](err)
	return ok && slices.Contains([]int{http.StatusBadRequest, http.StatusConflict, http.StatusUnprocessableEntity}, p.Status)
}

// compare goes by what vehicles are told to do. Numbers would all differ after one extra entry.
func compare(e *contracts.Entry, answer []contracts.Instruction) (list []Difference) {
	find := func(among []contracts.Instruction, vehicle string) *contracts.Instruction {
		if i := slices.IndexFunc(among, func(in contracts.Instruction) bool { return in.Vehicle == vehicle }); i >= 0 {
			return &among[i]
		}
		return nil
	}
	var vehicles []string
	for _, in := range slices.Concat(e.Instructions, answer) {
		if !slices.Contains(vehicles, in.Vehicle) {
			vehicles = append(vehicles, in.Vehicle)
		}
	}
	for _, v := range vehicles {
		was, is := find(e.Instructions, v), find(answer, v)
		if was == nil || is == nil || was.Action != is.Action || was.Task != is.Task || was.Duration != is.Duration || !slices.Equal(was.Path, is.Path) {
			list = append(list, Difference{Entry: e.Version, Cause: cause(e), Vehicle: v, Recorded: was, Replayed: is})
		}
	}
	return list
}

func cause(e *contracts.Entry) string {
	switch {
	case e.Event != nil:
		return fmt.Sprintf("%s from %s", e.Event.Type, e.Event.Vehicle)
	case e.Command != nil:
		return string(e.Command.Type)
	}
	return fmt.Sprintf("the switch to %.80q", e.Policy.Name)
}
