(* The model of a certificate. This only numbers its names; the checker decides whether it is valid. *)

type numbers = (string, int) Hashtbl.t

type t = {
  model : Extracted.model;
  initial : (Z.t * Extracted.q) list option;
  member : string -> Json.t option;
  state_names : string array;
  state_numbers : numbers;
  action_numbers : numbers;
}

(* Gives the keys of a table the numbers from 0, in the order in which they come. *)
let number_in (numbers : ('key, int) Hashtbl.t) (key : 'key) : Z.t =
  if not (Hashtbl.mem numbers key) then Hashtbl.add numbers key (Hashtbl.length numbers);
  Z.of_int (Hashtbl.find numbers key)

let state (states : numbers) (json : Json.t) (name : string) : Z.t =
  match Hashtbl.find_opt states name with
  | Some s -> Z.of_int s
  | None -> Json.fail json "%s is not a state of the model" (Problem.quote name)

(* The checker sees only what the parts of a stage add up to, where a negative one could hide. *)
let probability (json : Json.t) : Q.t =
  let p = Json.number json in
  if Q.sign p < 0 then Json.fail json "a probability must be at least 0";
  p

(* A state with probability 0 is no successor. *)
let distribution (states : numbers) (json : Json.t) : (Z.t * Extracted.q) list =
  let outcome (name, entry) =
    let t = state states json name in
    let p = probability entry in
    if Q.sign p = 0 then None else Some (t, Number.to_coq p)
  in
  List.filter_map outcome (Json.distinct_entries json)

(* The actions of a state. The caller reads the members in more. *)
let actions ?(more = []) (states : numbers) (names : numbers) (json : Json.t) : Extracted.action list =
  let action (name, json) : Extracted.action =
    let member = Json.members ([ "reward"; "next"; "stop" ] @ more) json in
    let number read name = Number.to_coq (Option.fold ~none:Q.zero ~some:read (member name)) in
    {
      name = number_in names name;
      reward = number Json.number "reward";
      next = Option.fold ~none:[] ~some:(distribution states) (member "next");
      stop = number probability "stop";
    }
  in
  List.rev (List.rev_map action (Json.distinct_entries json))

let minimizes (json : Json.t) : bool =
  match Json.string json with
  | "max" -> false
  | "min" -> true
  | other -> Json.fail json "the objective is %s: write \"max\" or \"min\"" (Problem.quote other)

let initial (states : numbers) (json : Json.t) : (Z.t * Extracted.q) list =
  if Json.is_string json then [ (state states json (Json.string json), Number.to_coq Q.one) ]
  else distribution states json

(* An array as the function from states that the checker takes. *)
let by_state (array : 'a array) (s : Z.t) : 'a = array.(Z.to_int s)

(* The caller reads the further members that it allows. With a discount, the file need not give one. *)
let read ?(of_model = []) ?(of_actions = []) ?(discount : Q.t option) (json : Json.t) : t =
  let member = Json.members ([ "states"; "discount"; "objective"; "initial"; "must_end" ] @ of_model) json in
  let states = Array.of_list (Json.distinct_entries (Json.required json member "states")) in
  let state_names = Array.map fst states in
  let state_numbers = Hashtbl.create ~random:true (Array.length states) in
  Array.iteri (fun s name -> Hashtbl.add state_numbers name s) state_names;
  let action_numbers = Hashtbl.create ~random:true 16 in
  let actions (_, json) = actions ~more:of_actions state_numbers action_numbers json in
  let discount =
    match (discount, member "discount") with
    | Some default, None -> default
    | _ -> Json.number (Json.required json member "discount")
  in
  let model : Extracted.model =
    {
      size = Z.of_int (Array.length states);
      actions = by_state (Array.map actions states);
      discount = Number.to_coq discount;
      minimize = Option.fold ~none:false ~some:minimizes (member "objective");
      must_end = Option.fold ~none:false ~some:Json.bool (member "must_end");
    }
  in
  let initial = Option.map (initial state_numbers) (member "initial") in
  { model; initial; member; state_names; state_numbers; action_numbers }
