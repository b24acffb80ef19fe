(* The kind "bounds", as the record of spec/BoundsClaim.v. *)

let members =
  List.filter (( <> ) "values") Evidence.shared_members
  @ [ "kind"; "lower"; "upper"; "relative"; "ranks"; "rest_ranks" ]

let most_exponent = 1 lsl 21

(* The mantissa and the exponent of a text of the form -?0x[0-9a-f]+p-?[0-9]+. *)
let as_written (text : string) : (Z.t * Z.t) option =
  let signed ~prefix ~base ~digits text =
    let negative = String.starts_with ~prefix:"-" text in
    let text = if negative then Number.drop 1 text else text in
    let body = if String.starts_with ~prefix text then Number.drop (String.length prefix) text else "" in
    if body = "" || not (String.for_all (String.contains digits) body) then None
    else Some ((if negative then Z.neg else Fun.id) (Z.of_string_base base body))
  in
  let mantissa, exponent = Number.cut 'p' text in
  let mantissa = signed ~prefix:"0x" ~base:16 ~digits:"0123456789abcdef" mantissa in
  let exponent = Option.bind exponent (signed ~prefix:"" ~base:10 ~digits:"0123456789") in
  match (mantissa, exponent) with Some m, Some e -> Some (m, e) | _ -> None

let fits (mantissa : Z.t) (exponent : Z.t) : bool =
  Z.numbits mantissa <= 62 && Z.leq (Z.abs exponent) (Z.of_int most_exponent)

let is_dyadic (x : Q.t) : bool =
  let up = if Q.sign x = 0 then 0 else Z.trailing_zeros (Q.num x) in
  let down = Z.trailing_zeros (Q.den x) in
  Z.popcount (Q.den x) = 1 && fits (Z.shift_right (Q.num x) up) (Z.of_int (up - down))

let finite (json : Json.t) : Q.t =
  let refuse () = Json.fail json "a bound is an integer below 2^62 times a power of two, such as 0x5p-3 for 5/8" in
  match if Json.is_string json then as_written (Json.string json) else None with
  | Some (m, e) -> if fits m e then Number.shifted json.limits m (Z.to_int e) else refuse ()
  | None ->
      let x = Json.number json in
      if is_dyadic x then x else refuse ()

let bound (json : Json.t) : Extracted.entry =
  match Stationary.mark json with Some mark -> mark | None -> Finite (Number.to_coq (finite json))

let read (json : Json.t) : Evidence.t =
  let member = Json.members members json in
  let required = Json.required json member in
  let model = Model.read (required "model") in
  let r = Evidence.reader model in
  let side name = Evidence.required_entries r bound ~otherwise:Stationary.zero (required name) in
  let basis = Stationary.record r json member ~version:Version2 ~values:(side "lower") ~leaders:(Fun.const None) in
  let relative = Option.fold ~none:false ~some:Json.bool (member "relative") in
  let certificate : Extracted.bounds_certificate = { basis; upper_bound = side "upper"; relative } in
  if basis.claim_of = Optimal then Evidence.note_misfit r "bounds prove the claim \"within\", and no other";
  let check ~budget:_ = Extracted.check_bounds model.model certificate in
  { model; claim = basis.claim_of; relative; subject = "values"; misfit = r.first_misfit; check }
