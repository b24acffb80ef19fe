(* The members of a certificate, as the record of spec/Claim.v. *)

type t = {
  model : Model.t;
  certificate : Extracted.certificate;
  misfit : string option;
      (* The first entry that the record cannot hold, such as one for an unknown state. It breaks the
         rule shape. Reading goes on past it, as text that cannot be read is the graver fault. *)
}

type reader = { source : Model.t; mutable first_misfit : string option }

let version2_members = [ "leaders"; "depth"; "ranks"; "rest_ranks" ]

let known_members =
  [ "format"; "version"; "claim"; "model"; "model_digest"; "policy"; "values"; "denominator" ]
  @ [ "classes"; "epsilon"; "audit"; "source" ]
  @ version2_members

let note_misfit (r : reader) format =
  Printf.ksprintf (fun text -> if r.first_misfit = None then r.first_misfit <- Some text) format

let number (json : Json.t) : Extracted.q = Number.to_coq (Json.number json)
let member_name (json : Json.t) : string = String.concat "/" (List.rev_map Problem.quote json.path)

(* Reads an object that is keyed by state. *)
let entries (r : reader) (read : Json.t -> 'a) (json : Json.t) : 'a option array =
  let found = Array.make (Array.length r.source.state_names) None in
  let enter (name, entry) =
    let value = read entry in
    match Hashtbl.find_opt r.source.state_numbers name with
    | None -> note_misfit r "%s: the model has no such state" (member_name entry)
    | Some s when Option.is_some found.(s) -> note_misfit r "%s: it is given twice" (member_name entry)
    | Some s -> found.(s) <- Some value
  in
  List.iter enter (Json.entries json);
  found

let optional_entries (r : reader) (read : Json.t -> 'a) (json : Json.t) : Z.t -> 'a option =
  Model.by_state (entries r read json)

let value (version : Extracted.version) (json : Json.t) : Extracted.entry =
  match if version = Version2 && Json.is_string json then Json.string json else "" with
  | "inf" -> Infinite false
  | "-inf" -> Infinite true
  | _ -> Finite (number json)

let values (r : reader) (version : Extracted.version) (json : Json.t) : Z.t -> Extracted.entry =
  let given s : Extracted.entry option -> Extracted.entry = function
    | Some entry -> entry
    | None ->
        note_misfit r "state %s: it has no value" (Problem.quote r.source.state_names.(s));
        Finite (Number.to_coq Q.zero)
  in
  Model.by_state (Array.mapi given (entries r (value version) json))

let natural (r : reader) (json : Json.t) (n : Z.t option) : Z.t =
  match n with
  | Some n when Z.sign n >= 0 -> n
  | _ ->
      note_misfit r "%s: it is not an integer from 0" (member_name json);
      Z.zero

let count (r : reader) (json : Json.t) : Z.t =
  match Number.to_integer (Json.number json) with
  | Some n when Z.numbits n <= 62 -> natural r json (Some n)
  | _ -> Json.fail json "expected an integer below 2^62"

(* Classes may be integers of any size, so they get small numbers. Class 0 keeps its own. *)
let classes (r : reader) (json : Json.t) : Z.t -> Z.t option =
  let numbers = Hashtbl.create ~random:true 16 in
  Hashtbl.add numbers Z.zero 0;
  let renumber entry = Model.number_in numbers (natural r entry (Number.to_integer (Json.number entry))) in
  optional_entries r renumber json

let ranks (r : reader) (json : Json.t) : Z.t -> Z.t =
  Model.by_state (Array.map (Option.value ~default:Z.zero) (entries r (count r) json))

let claim (r : reader) (json : Json.t) (epsilon : Json.t option) : Extracted.claim =
  match (Json.string json, Option.map number epsilon) with
  | "optimal", None -> Optimal
  | "within", Some epsilon -> Within epsilon
  | _ ->
      note_misfit r "the claim must be \"optimal\", or \"within\" together with \"epsilon\"";
      Optimal

let version (json : Json.t) : Extracted.version =
  match Q.to_string (Json.number json) with
  | "1" -> Version1
  | "2" -> Version2
  | _ -> Json.fail json "this program reads versions 1 and 2"

let refuse_uncovered (member : string -> Json.t option) : unit =
  if Option.is_some (member "audit") || Option.map Json.string (member "claim") = Some "audit" then
    Problem.unreadable "this checker does not cover audits: use dmdpcheck";
  if Option.is_some (member "model_digest") then
    Problem.unreadable "this checker does not cover detached models: use dmdpcert verify --model"

let refuse_version2_members (member : string -> Json.t option) (model : Model.t) : unit =
  let refuse = Problem.unreadable "the certificate has version 1, and %S needs version 2" in
  List.iter (fun name -> if Option.is_some (member name) then refuse name) version2_members;
  if model.has_must_end then refuse "must_end"

let read (json : Json.t) : t =
  let member = Json.members known_members json in
  let required = Json.required json member in
  if Json.string (required "format") <> "dmdpcert-certificate" then
    Json.fail (required "format") "expected \"dmdpcert-certificate\"";
  let version = version (required "version") in
  refuse_uncovered member;
  Option.iter Json.skip (member "source");
  let model = Model.read (required "model") in
  if version = Version1 then refuse_version2_members member model;
  let r = { source = model; first_misfit = None } in
  let action entry = Model.number_in model.action_numbers (Json.string entry) in
  let certificate : Extracted.certificate =
    {
      version_of = version;
      claim_of = claim r (required "claim") (member "epsilon");
      initial = model.initial;
      choice = optional_entries r action (required "policy");
      values = values r version (required "values");
      denominator = Option.fold ~none:(Number.to_coq Q.one) ~some:number (member "denominator");
      classes = Option.map (classes r) (member "classes");
      leaders = (if version = Version1 then Fun.const None else optional_entries r number (required "leaders"));
      depth = Option.fold ~none:Z.zero ~some:(count r) (member "depth");
      ranks = Option.map (ranks r) (member "ranks");
      rest_ranks = Option.map (ranks r) (member "rest_ranks");
    }
  in
  { model; certificate; misfit = r.first_misfit }
