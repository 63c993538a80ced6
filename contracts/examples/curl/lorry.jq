# A vehicle's side of the protocol. From its state and the dispatcher's latest $answer, it works out
# the next state, the event to send if any, and what to print. Only its driving is pretended: that
# takes no time, and every street holds the same amount.

def capacity: 10;
def holds: 4;

# An instruction becomes the orders, unless it is another's, is stale or leaves them as they are.
def hear($in):
  if $in.vehicle == .vehicle and $in.seq > .orders.seq and $in.action != "continue" then
    .orders = $in
    | .say += ["\(.vehicle) is told: \([$in.action, ($in.task // empty)] | join(" "))"]
    | if $in.action == "refill" and $in.path == null then .load = 0 else . end # where it stands
  else . end;

# Takes what fits from a street, which is its own task or one on the way to refill.
def serve($task; $own):
  (holds - (.taken[$task] // 0)) as $left
  | ([$left, capacity - .load] | min) as $served
  | .taken[$task] += $served
  | .load += $served
  | .event = {$task, $served} + (
      if $own | not then {type: "partial_serve", completed: ($served == $left)}
      elif $served < $left then {type: "route_failure"}
      else {type: "vehicle_idle"} end);

# Follows the path until there is something to report. A stop has no path.
def drive:
  .orders.path[0] as $step
  | if .orders.action == "take_break" then .event = {type: "break_end"} # a real driver first rests for .orders.duration
    elif $step == null then .event = {type: "vehicle_idle"} else
      .orders.path |= .[1:]
      | .node = $step.to
      | .arrived_by = $step.edge
      | (.orders.action == "serve" and .orders.path == []) as $own
      | if $step.serve and ($own or .load < capacity) then serve($step.task // $step.edge; $own) else . end
      | if $step.refill then .load = 0 else . end
      | if .event then . else drive end
    end;

def report:
  .seq += 1
  | .event += {vehicle, boot, seq, node, remaining_capacity: (capacity - .load)}
  | if .arrived_by then .event += {arrived_by} else . end
  | .say += ["\(.vehicle) reports: \(.event.type) at \(.node)"];

# A post is answered with a list of instructions, and a poll with one.
reduce ($answer | (.instructions // [.])[]) as $in (del(.event, .say); hear($in))
| if .orders.action == "stand_by" or .orders.action == "finish" then . else drive | report end
| tojson, .orders.action, (.event | tojson), .say[]?
