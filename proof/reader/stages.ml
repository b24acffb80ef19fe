(* A model with a horizon, as the record of spec/Horizon.v. The actions of a stage are the model's plus its own. *)

(* What one stage adds, by state. *)
type own = (int, Extracted.action list) Hashtbl.t

type t = { model : Model.t; staged : Extracted.staged; size : Z.t (* states, actions and transitions of all stages *) }

let add (x : Extracted.q) (y : Extracted.q) : Extracted.q = Number.(to_coq (Q.add (of_coq x) (of_coq y)))

(* Joins two lists, in each of which a key comes once, and combines the items that have the same. *)
let union (key : 'a -> Z.t) (combine : 'a -> 'a -> 'a) (first : 'a list) (second : 'a list) : 'a list =
  let unmatched = Hashtbl.create 1 in
  List.iter (fun y -> Hashtbl.add unmatched (key y) y) second;
  let with_match x =
    let found = Hashtbl.find_opt unmatched (key x) in
    Hashtbl.remove unmatched (key x);
    Option.fold ~none:x ~some:(combine x) found
  in
  let combined = List.rev_map with_match first in
  List.rev_append combined (List.filter (fun y -> Hashtbl.mem unmatched (key y)) second)

let add_actions (a : Extracted.action) (b : Extracted.action) : Extracted.action =
  let next = union fst (fun (t, p) (_, q) -> (t, add p q)) a.next b.next in
  { a with reward = add a.reward b.reward; next; stop = add a.stop b.stop }

let actions_at (model : Model.t) (stages : own array) (t : Z.t) (s : Z.t) : Extracted.action list =
  let common = model.model.actions s in
  match if Array.length stages = 0 then None else Hashtbl.find_opt stages.(Z.to_int t) (Z.to_int s) with
  | None -> common
  | Some own -> union (fun (a : Extracted.action) -> a.name) add_actions common own

let stage_name (count : int) (json : Json.t option) : string =
  match json with
  | None -> string_of_int count
  | Some { value = `Intlit numeral | `Floatlit numeral; _ } -> numeral
  | Some name when Json.string name = "" -> Json.fail name "the name of a stage is empty"
  | Some name -> Json.string name

let stage (model : Model.t) (names : (string, unit) Hashtbl.t) (count : int) (json : Json.t) : own =
  let member = Json.members [ "name"; "states" ] json in
  let name = stage_name count (member "name") in
  if Hashtbl.mem names name then Json.fail json "two stages are called %s: rename one" (Problem.quote name);
  Hashtbl.add names name ();
  let own = Hashtbl.create 1 in
  let enter (state, actions) =
    let s = Z.to_int (Model.state model.state_numbers actions state) in
    Hashtbl.add own s (Model.actions model.state_numbers model.action_numbers actions)
  in
  Option.iter (fun states -> List.iter enter (Json.distinct_entries states)) (member "states");
  own

(* A state whose actions all come from stages must be listed in each, so that none is left out by mistake. *)
let refuse_unlisted (model : Model.t) (stages : own array) (json : Json.t) : unit =
  let listed = Array.make (Array.length model.state_names) 0 in
  Array.iter (Hashtbl.iter (fun s _ -> listed.(s) <- listed.(s) + 1)) stages;
  let refuse s actions =
    if actions <> [] && model.model.actions (Z.of_int s) = [] && listed.(s) < Array.length stages then
      Json.fail json "state %s has actions at some stages only: list it at the others as {}"
        (Problem.quote model.state_names.(s))
  in
  Array.iter (Hashtbl.iter refuse) stages

let stages (model : Model.t) (json : Json.t) : own array =
  let stages = Array.mapi (stage model (Hashtbl.create ~random:true 16)) (Json.items json) in
  if Array.length stages = 0 then Json.fail json "it is empty: list a stage, or leave the member out";
  refuse_unlisted model stages json;
  stages

let horizon ~(stages : int) (json : Json.t) : Z.t =
  match Number.to_integer (Json.number json) with
  | Some n when stages > 0 && not (Z.equal n (Z.of_int stages)) -> Json.fail json "the model has %d stages" stages
  | Some n when Z.sign n >= 0 -> n
  | _ -> Json.fail json "expected a whole number from 0"

let terminal_values (model : Model.t) (json : Json.t) : Z.t -> Extracted.q =
  let r = Evidence.reader model in
  let values = Evidence.numbers r json in
  Option.iter (Problem.unreadable "%s") r.first_misfit;
  values

let size (model : Model.t) (stages : own array) (horizon : Z.t) : Z.t =
  let count = List.fold_left (fun sum (a : Extracted.action) -> sum + 1 + List.length a.next) in
  let of_states = Array.mapi (fun s _ -> count 1 (model.model.actions (Z.of_int s))) model.state_names in
  let own = Array.fold_left (fun sum stage -> Hashtbl.fold (fun _ -> Fun.flip count) stage sum) 0 stages in
  Z.add (Z.of_int own) (Z.mul horizon (Z.of_int (Array.fold_left ( + ) 1 of_states)))

let read (json : Json.t) : t =
  let model = Model.read ~of_model:[ "horizon"; "terminal"; "stages" ] ~discount:Q.one json in
  let stages = Option.fold ~none:[||] ~some:(stages model) (model.member "stages") in
  let horizon =
    if Array.length stages > 0 && Option.is_none (model.member "horizon") then Z.of_int (Array.length stages)
    else horizon ~stages:(Array.length stages) (Json.required json model.member "horizon")
  in
  let terminal_value =
    Option.fold ~none:(Fun.const (Number.to_coq Q.zero)) ~some:(terminal_values model) (model.member "terminal")
  in
  let staged : Extracted.staged =
    { shared = model.model; horizon; actions_at = actions_at model stages; terminal_value }
  in
  { model; staged; size = size model stages horizon }
