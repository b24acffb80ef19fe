(* Versions 1 and 2, as the record of spec/Claim.v. *)

let version2_members = [ "leaders"; "depth"; "ranks"; "rest_ranks" ]

let zero : Extracted.entry = Finite (Number.to_coq Q.zero)

let mark (json : Json.t) : Extracted.entry option =
  match if Json.is_string json then Json.string json else "" with
  | "inf" -> Some (Infinite false)
  | "-inf" -> Some (Infinite true)
  | _ -> None

let value (version : Extracted.version) (json : Json.t) : Extracted.entry =
  match mark json with Some mark when version = Version2 -> mark | _ -> Finite (Evidence.number json)

(* Classes may be integers of any size, so they get small numbers. Class 0 keeps its own. *)
let classes (r : Evidence.reader) (json : Json.t) : Z.t -> Z.t option =
  let numbers = Hashtbl.create ~random:true 16 in
  Hashtbl.add numbers Z.zero 0;
  let class_of entry = Evidence.natural r entry (Number.to_integer (Json.number entry)) in
  Evidence.optional_entries r (fun entry -> Model.number_in numbers (class_of entry)) json

let ranks (r : Evidence.reader) (json : Json.t) : Z.t -> Z.t =
  Model.by_state (Array.map (Option.value ~default:Z.zero) (Evidence.entries r (Evidence.count r) json))

(* The record with the given values and leaders. They may also be a bias, or lower bounds. *)
let record (r : Evidence.reader) (json : Json.t) (member : string -> Json.t option) ~version ~values ~leaders :
    Extracted.certificate =
  let required = Json.required json member in
  {
    version_of = version;
    claim_of = Evidence.claim r (required "claim") (member "epsilon");
    initial = r.source.initial;
    choice = Evidence.optional_entries r (Evidence.action r) (required "policy");
    values;
    denominator = Option.fold ~none:(Number.to_coq Q.one) ~some:Evidence.number (member "denominator");
    classes = Option.map (classes r) (member "classes");
    leaders;
    depth = Option.fold ~none:Z.zero ~some:(Evidence.count r) (member "depth");
    ranks = Option.map (ranks r) (member "ranks");
    rest_ranks = Option.map (ranks r) (member "rest_ranks");
  }

let certificate (r : Evidence.reader) (json : Json.t) (member : string -> Json.t option)
    (version : Extracted.version) : Extracted.certificate =
  let required = Json.required json member in
  let values = Evidence.required_entries r (value version) ~otherwise:zero (required "values") in
  let leaders =
    if version = Version1 then Fun.const None else Evidence.optional_entries r Evidence.number (required "leaders")
  in
  record r json member ~version ~values ~leaders

let refuse_version2_members (member : string -> Json.t option) (model : Model.t) : unit =
  let refuse = Problem.unreadable "the certificate has version 1, and %S needs version 2" in
  List.iter (fun name -> if Option.is_some (member name) then refuse name) version2_members;
  if Option.is_some (model.member "must_end") then refuse "must_end"

let read (version : Extracted.version) (json : Json.t) : Evidence.t =
  let member = Json.members (Evidence.shared_members @ [ "denominator"; "classes" ] @ version2_members) json in
  let required = Json.required json member in
  let model = Model.read (required "model") in
  if version = Version1 then refuse_version2_members member model;
  let r = Evidence.reader model in
  let certificate = certificate r json member version in
  let check ~budget = Extracted.check Evidence.words budget model.model certificate in
  { model; claim = certificate.claim_of; relative = false; subject = "values"; misfit = r.first_misfit; check }
