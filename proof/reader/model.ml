(* The model of a certificate. This only numbers its names; the checker decides whether it is valid. *)

type numbers = (string, int) Hashtbl.t

type t = {
  model : Extracted.model;
  initial : (Z.t * Extracted.q) list option;
  has_must_end : bool;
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

(* A state with probability 0 is no successor. *)
let distribution (states : numbers) (json : Json.t) : (Z.t * Extracted.q) list =
  let outcome (name, probability) =
    let t = state states json name in
    let p = Json.number probability in
    if Q.sign p = 0 then None else Some (t, Number.to_coq p)
  in
  List.filter_map outcome (Json.distinct_entries json)

let action (states : numbers) (actions : numbers) ((name, json) : string * Json.t) : Extracted.action =
  let member = Json.members [ "reward"; "next"; "stop" ] json in
  let number name = Number.to_coq (Option.fold ~none:Q.zero ~some:Json.number (member name)) in
  {
    name = number_in actions name;
    reward = number "reward";
    next = Option.fold ~none:[] ~some:(distribution states) (member "next");
    stop = number "stop";
  }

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

let read (json : Json.t) : t =
  let member = Json.members [ "states"; "discount"; "objective"; "initial"; "must_end" ] json in
  let states = Array.of_list (Json.distinct_entries (Json.required json member "states")) in
  let state_names = Array.map fst states in
  let state_numbers = Hashtbl.create ~random:true (Array.length states) in
  Array.iteri (fun s name -> Hashtbl.add state_numbers name s) state_names;
  let action_numbers = Hashtbl.create ~random:true 16 in
  let actions (_, json) =
    List.rev (List.rev_map (action state_numbers action_numbers) (Json.distinct_entries json))
  in
  let model : Extracted.model =
    {
      size = Z.of_int (Array.length states);
      actions = by_state (Array.map actions states);
      discount = Number.to_coq (Json.number (Json.required json member "discount"));
      minimize = Option.fold ~none:false ~some:minimizes (member "objective");
      must_end = Option.fold ~none:false ~some:Json.bool (member "must_end");
    }
  in
  let initial = Option.map (initial state_numbers) (member "initial") in
  let has_must_end = Option.is_some (member "must_end") in
  { model; initial; has_must_end; state_names; state_numbers; action_numbers }
