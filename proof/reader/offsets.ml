(* The kind "offsets": the record of version 2, and the offsets of checker/OffsetsChecker.v. *)

let members = Evidence.shared_members @ Stationary.version2_members @ [ "kind"; "classes"; "offsets" ]
let most_exponent = Z.of_int (1 lsl 26)

let none : Extracted.offset_entry =
  { shift = Number.to_coq Q.zero; finer_error = Number.to_coq Q.zero; exponent = Z.zero }

let offset (r : Evidence.reader) (json : Json.t) : Extracted.offset_entry =
  match Array.map (fun part -> Number.to_integer (Json.number part)) (Json.items json) with
  | [| Some center; Some radius; Some exponent |] when Z.leq (Z.abs exponent) most_exponent ->
      let scaled n = Number.to_coq (Number.shifted json.limits n (Z.to_int exponent)) in
      { shift = scaled center; finer_error = scaled radius; exponent }
  | [| Some _; Some _; Some exponent |] when Z.numbits exponent <= 62 ->
      Evidence.note_misfit r "%s: its exponent is beyond 2^26" (Json.place json);
      none
  | _ -> Json.fail json "an offset is a list of three integers: its center, its radius and its exponent"

let read (json : Json.t) : Evidence.t =
  let member = Json.members members json in
  let required = Json.required json member in
  let model = Model.read (required "model") in
  let r = Evidence.reader model in
  let certificate = Stationary.certificate r json member Version2 in
  let given = Evidence.entries r (offset r) (required "offsets") in
  let offsets = Model.by_state (Array.map (Option.value ~default:none) given) in
  let check ~budget = Extracted.check_offsets Evidence.words budget model.model certificate offsets in
  { model; claim = certificate.claim_of; relative = false; subject = "values"; misfit = r.first_misfit; check }
