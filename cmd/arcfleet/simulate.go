package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/arcfleet/arcfleet/cmd/internal/connect"
	"github.com/arcfleet/arcfleet/cmd/internal/incidents"
	"github.com/arcfleet/arcfleet/cmd/internal/output"
	"github.com/arcfleet/arcfleet/cmd/internal/policies"
	"github.com/arcfleet/arcfleet/cmd/internal/report"
	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/simulator"
	"github.com/arcfleet/arcfleet/simulator/live"
)

func init() { subcommands = append(subcommands, simulateCommand) }

type simulation struct {
	network              *networkFlags
	fleet                *shiftFlags
	day                  *dayFlags
	gps                  *gpsFlags
	lookahead            *lookaheadFlags
	connection           *connect.Options
	server               *string
	incidents            *string
	config               live.Config
	load                 live.Load
	policy, nats, routes string
	seed                 uint64
	asJSON               bool
}

func simulateCommand() *cobra.Command {
	s := &simulation{}
	cmd := &cobra.Command{
		Use:   "simulate NETWORK --policy POLICY",
		Short: "Drive a simulated fleet against a running system",
		Long: "Upload the network, open a shift and play its vehicles over NATS.\n" +
			"POLICY is a built-in name, a file, an expression or a published name.",
		Example: "  arcfleet simulate town.json --policy lookahead --speed 200\n  arcfleet simulate town.json --policy ps5 --shifts 100 --duration 30s --rate 1000\n" +
			"  arcfleet simulate town.json --policy ps5 --gps --offline --gps-noise 15",
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return s.run(cmd, args[0]) },
	}
	s.network, s.fleet, s.server = addNetworkFlags(cmd), addShiftFlags(cmd), addServerFlag(cmd)
	s.incidents, s.lookahead, s.day = addIncidentsFlag(cmd), addLookaheadFlags(cmd), addDayFlags(cmd)
	s.connection = addConnectionFlags(cmd)
	addNATSCredsFlag(cmd, s.connection)
	flags := cmd.Flags()
	flags.StringVar(&s.policy, "policy", "", "the policy to dispatch with")
	flags.StringVar(&s.nats, "nats", "", "`URL` of NATS (default: the one that the dispatcher names)")
	flags.StringVar(&s.config.Shift, "shift", "", "id of the new shift (default: made from the time)")
	flags.Uint64Var(&s.seed, "seed", 1, "seed of the day, which is evaluate's first sample")
	flags.Float64Var(&s.config.Speed, "speed", 0, "units of cost driven per second; 0 is lock step, as fast as answers come")
	flags.DurationVar(&s.config.Patience, "patience", live.DefaultPatience, "how long an event may go unanswered before the fleet gives up")
	flags.StringVar(&s.routes, "routes", "", "write the routes driven to this file")
	flags.BoolVar(&s.asJSON, "json", false, "print JSON")
	s.addLoadFlags(cmd)
	s.gps = addGPSFlags(cmd)
	addEnvVariables(cmd, "server", "nats")
	cobra.CheckErr(cmd.MarkFlagRequired("policy"))
	return cmd
}

func (s *simulation) check(network string) error {
	if s.routes != "" {
		if err := output.Check("routes", s.routes, network, s.policy, *s.incidents); err != nil {
			return err
		}
	}
	if s.config.Patience <= 0 {
		return fmt.Errorf("--patience: %v is not above 0", s.config.Patience)
	}
	return cmp.Or(checkSpeed(s.config.Speed), contracts.CheckID("--shift", s.config.Shift), s.fleet.override(&contracts.Options{}))
}

func checkSpeed(speed float64) error {
	if speed < 0 || math.IsNaN(speed) || math.IsInf(speed, 0) {
		return fmt.Errorf("--speed: %v is not a number from 0 up", speed)
	}
	return nil
}

func newShiftID(prefix string) string {
	return prefix + time.Now().UTC().Format("-20060102-150405-") + strings.ToLower(rand.Text()[:4])
}

func (s *simulation) run(cmd *cobra.Command, path string) error {
	ctx := cmd.Context()
	s.config.Shift = cmp.Or(s.config.Shift, newShiftID("sim"))
	if err := cmp.Or(s.checkLoad(cmd), s.gps.check(cmd), s.check(path)); err != nil {
		return err
	}
	g, err := s.network.load(cmd, path)
	if err != nil {
		return err
	}
	setup := s.fleet.setup(g, contracts.Options{})
	if setup.Drivers, setup.Terms, err = s.day.resolve(g); err != nil {
		return err
	}
	setup.Terms.Clock = setup.Terms.Clock || s.gps.on
	setup.Districts = s.day.districts
	if setup.Incidents, err = incidents.Read(*s.incidents, setup); err != nil {
		return err
	}
	if s.gps.offline {
		return s.playGPSOffline(cmd, setup)
	}
	if s.config.Client, err = s.connection.Client(*s.server); err != nil {
		return err
	}
	name, doc, err := policies.ForSimulation(ctx, s.config.Client, s.policy, s.override)
	if err != nil {
		return err
	}
	if !s.gps.on {
		if s.config.Link, err = s.connection.Link(ctx, s.config.Client, s.nats); err != nil {
			return err
		}
		defer s.config.Link.Close()
	}
	if doc != nil {
		if err := live.CheckUnused(ctx, s.config); err != nil {
			return err
		}
		if _, err := s.config.Client.PutPolicy(ctx, name, *doc); err != nil {
			return fmt.Errorf("cannot publish the policy: %w", err)
		}
	}
	if s.gps.on {
		return s.playGPS(cmd, setup, name)
	}
	if underLoad(cmd) {
		return s.drive(cmd, setup, name)
	}
	cmd.PrintErrf("Playing shift %s with policy %s.\n", s.config.Shift, name)
	result, err := live.Play(ctx, s.config, setup, name, simulator.Draw(g, s.seed, 0))
	if ctx.Err() != nil && err != nil {
		return fmt.Errorf("interrupted: shift %s is left unfinished", s.config.Shift)
	} else if err != nil {
		return err
	}
	if err := report.Shift(cmd.OutOrStdout(), result, s.asJSON); err != nil || s.routes == "" {
		return err
	}
	return output.WriteJSON(s.routes, result.Solution)
}

// override applies the flags to a policy, and reports whether they changed it.
func (s *simulation) override(doc *contracts.Policy) (changed bool, err error) {
	before := doc.Options
	err = cmp.Or(s.fleet.override(&doc.Options), s.lookahead.override(doc.Lookahead))
	return doc.Options != before || s.lookahead.given() != "", err
}

func (s *simulation) addLoadFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntVar(&s.load.Shifts, "shifts", 1, "drive this many shifts at once, and report throughput and latency")
	flags.DurationVar(&s.load.Duration, "duration", 0, "replace each shift that finishes, and stop after this long (default: play each once)")
	flags.Float64Var(&s.load.Rate, "rate", 0, "most events a second, over all shifts (default: no limit)")
}

// underLoad says that throughput is asked for, and not one shift's books.
func underLoad(cmd *cobra.Command) bool {
	flags := cmd.Flags()
	return flags.Changed("shifts") || flags.Changed("duration") || flags.Changed("rate")
}

func (s *simulation) checkLoad(cmd *cobra.Command) error {
	if underLoad(cmd) && s.routes != "" {
		return errors.New("--routes is for one shift: it cannot go with --shifts, --duration or --rate")
	}
	if err := s.load.Check(); err != nil {
		return fmt.Errorf("--%w", err)
	}
	return nil
}

func (s *simulation) drive(cmd *cobra.Command, setup simulator.Setup, policy string) error {
	s.load.Seed = s.seed
	cmd.PrintErrf("Playing %d shifts at once, from %s-1 on, with policy %s.\n", s.load.Shifts, s.config.Shift, policy)
	t, err := live.Drive(cmd.Context(), s.config, setup, policy, s.load)
	if err != nil && cmd.Context().Err() != nil {
		return fmt.Errorf("interrupted: shifts from %s-1 on are left unfinished", s.config.Shift)
	} else if err != nil {
		return err
	}
	return report.Throughput(cmd.OutOrStdout(), t, s.asJSON)
}
