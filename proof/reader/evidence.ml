(* What the certificates of all kinds share: entries by state, the claim, and what reading one gives. *)

type t = {
  model : Model.t;
  claim : Extracted.claim;
  relative : bool; (* whether epsilon is a share of each value *)
  subject : string; (* what the reported error is of *)
  misfit : string option;
      (* The first entry that the checker's record cannot hold, such as one for an unknown state. It breaks
         the rule shape. Reading goes on past it, as text that cannot be read is the graver fault. *)
  check : budget:Z.t -> Extracted.q Extracted.result;
}

type reader = { source : Model.t; mutable first_misfit : string option }

let reader (source : Model.t) : reader = { source; first_misfit = None }
let shared_members = [ "format"; "version"; "claim"; "model"; "epsilon"; "source"; "policy"; "values" ]

let note_misfit (r : reader) format =
  Printf.ksprintf (fun text -> if r.first_misfit = None then r.first_misfit <- Some text) format

let number (json : Json.t) : Extracted.q = Number.to_coq (Json.number json)

(* Work is counted in products of two machine words, with a few words added for each operation. *)
let words (x : Extracted.q) : Z.t = Z.of_int (4 + Z.size x.qnum + Z.size x.qden)

(* Reads an object that is keyed by state. Its time follows its own size, not the model's. *)
let sparse_entries (r : reader) (read : Json.t -> 'a) (json : Json.t) : (int, 'a) Hashtbl.t =
  let found = Hashtbl.create 1 in
  let enter (name, entry) =
    let value = read entry in
    match Hashtbl.find_opt r.source.state_numbers name with
    | None -> note_misfit r "%s: the model has no such state" (Json.place entry)
    | Some s when Hashtbl.mem found s -> note_misfit r "%s: it is given twice" (Json.place entry)
    | Some s -> Hashtbl.add found s value
  in
  List.iter enter (Json.entries json);
  found

let entries (r : reader) (read : Json.t -> 'a) (json : Json.t) : 'a option array =
  Array.init (Array.length r.source.state_names) (Hashtbl.find_opt (sparse_entries r read json))

let optional_entries (r : reader) (read : Json.t -> 'a) (json : Json.t) : Z.t -> 'a option =
  Model.by_state (entries r read json)

(* Every state must have an entry. A missing one is read as otherwise, so that reading can go on. *)
let required_entries (r : reader) (read : Json.t -> 'a) ~(otherwise : 'a) (json : Json.t) : Z.t -> 'a =
  let given s = function
    | Some entry -> entry
    | None ->
        note_misfit r "state %s: it is missing from %s" (Problem.quote r.source.state_names.(s)) (Json.place json);
        otherwise
  in
  Model.by_state (Array.mapi given (entries r read json))

let numbers (r : reader) : Json.t -> Z.t -> Extracted.q =
  required_entries r number ~otherwise:(Number.to_coq Q.zero)

let action (r : reader) (json : Json.t) : Z.t = Model.number_in r.source.action_numbers (Json.string json)

let natural (r : reader) (json : Json.t) (n : Z.t option) : Z.t =
  match n with
  | Some n when Z.sign n >= 0 -> n
  | _ ->
      note_misfit r "%s: it is not an integer from 0" (Json.place json);
      Z.zero

let count (r : reader) (json : Json.t) : Z.t =
  match Number.to_integer (Json.number json) with
  | Some n when Z.numbits n <= 62 -> natural r json (Some n)
  | _ -> Json.fail json "expected an integer below 2^62"

let claim (r : reader) (json : Json.t) (epsilon : Json.t option) : Extracted.claim =
  match (Json.string json, Option.map number epsilon) with
  | "optimal", None -> Optimal
  | "within", Some epsilon -> Within epsilon
  | _ ->
      note_misfit r "the claim must be \"optimal\", or \"within\" together with \"epsilon\"";
      Optimal
