(** A written graph is a feasible policy, and has the value that is computed for it.

    The value of a node is a function of the best value so far. It is worked out only where it is needed. *)
From Exactstoch Require Export adaptive_probemax.Game.

(** A set of variables is the bits of a number. *)
Definition bit (i : nat) : Z := one i.
Definition has_bit (mask : Z) (i : nat) : bool := Z.testbit mask (Z.of_nat i).

Lemma has_bit_lor a b i : has_bit (Z.lor a b) i = has_bit a i || has_bit b i.
Proof. apply Z.lor_spec. Qed.

Lemma has_bit_bit j i : has_bit (bit j) i = (j =? i).
Proof.
  unfold has_bit. change (bit j) with (Z.shiftl 1 (Z.of_nat j)). rewrite Z.shiftl_1_l, Z.pow2_bits_eqb by lia.
  destruct (Nat.eqb_spec j i); lia.
Qed.

(** The variables on any path from a node, and its value in parts of [parts]. *)
Record summary := { probed : Z; parts : Z; value_at : nat -> Z }.

Definition same_target (a b : option nat) : bool :=
  match a, b with Some x, Some y => x =? y | None, None => true | _, _ => false end.

(** Neighbours with one target add up their weights. *)
Fixpoint pooled (l : list (option nat * (nat * Z))) : list (option nat * Z) :=
  match l with
  | [] => []
  | (t, (_, w)) :: rest =>
      match pooled rest with
      | (t', w') :: more => if same_target t t' then (t, w + w')%Z :: more else (t, w) :: (t', w') :: more
      | [] => [(t, w)]
      end
  end.

Definition total_of {A} (f : A -> Z) (l : list A) : Z := fold_right (fun a => Z.add (f a)) 0%Z l.

Lemma IZR_total {A} (f : A -> Z) l : IZR (total_of f l) = sum (fun a => IZR (f a)) l.
Proof. induction l; simpl; [|rewrite plus_IZR]; lra. Qed.

(** The sum of each weight times its target's value at the higher of its level and the best so far. *)
Definition weighted (value : option nat -> nat -> Z) (branches : list (option nat * (nat * Z))) : nat -> Z :=
  let split := memo (fun cut =>
    (map (fun '(t, w) => (value t, w)) (pooled (filter (fun b => fst (snd b) <? cut) branches)),
     total_of (fun '(t, (l, w)) => if l <? cut then 0%Z else (w * value t l)%Z) branches)) in
  memo (fun best =>
    let cut := fold_right (fun '(_, (l, _)) c => if l <=? best then Nat.max (S l) c else c) 0%nat branches in
    let (low, high) := split cut in (total_of (fun '(f, w) => w * f best) low + high)%Z).

Lemma weighted_sum value branches best :
  weighted value branches best = total_of (fun '(t, (l, w)) => w * value t (Nat.max best l))%Z branches.
Proof.
  unfold weighted, memo. set (cut := fold_right _ _ branches).
  assert (Cut : (cut <= S best)%nat /\ forall b, In b branches ->
    (fst (snd b) <= best -> fst (snd b) < cut)%nat).
  { unfold cut. clear. induction branches as [|[t [l w]] rest [? IH]]; [split; [simpl; lia|easy]|].
    cbn [fold_right].
    destruct (Nat.leb_spec l best); (split; [lia|]); intros b [<-|Later]; try specialize (IH b Later);
      cbn [fst snd]; lia. }
  assert (Pooled : forall l, total_of (fun '(f, w) => w * f best)%Z (map (fun '(t, w) => (value t, w : Z))
    (pooled l)) =
                             total_of (fun '(t, (_, w)) => w * value t best)%Z l).
  { clear. induction l as [|[t [a w]] l IH]; [reflexivity|]. simpl. rewrite <- IH.
    destruct (pooled l) as [|[t' w'] more]; [reflexivity|].
    destruct t as [x|], t' as [y|]; simpl; try destruct (Nat.eqb_spec x y) as [->|]; simpl; ring. }
  rewrite Pooled. clearbody cut. destruct Cut as [Small Cut]. clear Pooled.
  induction branches as [|[t [l w]] rest IH]; [reflexivity|].
  specialize (IH (fun b Later => Cut b (in_cons _ _ _ Later))).
  specialize (Cut _ (in_eq _ _)). simpl in *. rewrite <- IH.
  destruct (Nat.ltb_spec l cut); [rewrite Nat.max_l by lia|rewrite Nat.max_r by lia]; simpl; ring.
Qed.

Section Graph.
Variables (Xs : list law) (nodes : graph) (g : grid) (scale : Z) (height : nat -> Z).
Variables (node_at : map_to (nat * list (option nat))) (code_at : nat -> option coded).

Definition summarise (below : option nat -> option summary) (i : nat) (targets : list (option nat)) (c :
  coded) : option summary :=
  let child t := match below t with Some s => s | None => Build_summary 0 0 height end in
  let later := fold_right (fun t => Z.lor (probed (child t))) 0%Z targets in
  let common := fold_right (fun t m => if (m mod parts (child t) =? 0)%Z then m
    else Z.lcm (parts (child t)) m) 1%Z targets in
  if (length targets =? length (atoms c)) && negb (has_bit later i) && (0 <? common)%Z &&
     forallb (fun t => (0 <? parts (child t)) && (common mod parts (child t) =? 0))%Z targets
  then Some {| probed := Z.lor (bit i) later; parts := total_weight c * common;
               value_at := weighted (fun t => value_at (child t))
                 (map (fun '(t, (l, w)) => (t, (l, w * (common / parts (child t)))%Z))
                   (combine targets (atoms c))) |}
  else None.

Fixpoint summaries (depth : nat) : option nat -> option summary :=
  let stop := Some {| probed := 0; parts := 1; value_at := height |} in
  match depth with
  | O => fun node => match node with None => stop | Some _ => None end
  | S less =>
      let below := summaries less in
      memo (fun node =>
        match node with
        | None => stop
        | Some a => match get node_at a with
                    | Some (i, targets) => match code_at i with Some c => summarise below i targets c
                      | None => None end
                    | None => None
                    end
        end)
  end.

Hypotheses (Grid : rises g) (Rising : Forall rising Xs) (Nodes : forall a, get node_at a = nth_error nodes a).
Hypothesis Heights : forall l, (l <= top_level g)%nat -> IZR (height l) = IZR scale * point_at g l.
Hypothesis Codes : forall i c, code_at i = Some c -> (i < length Xs)%nat /\ codes g (nth i Xs []) c.

Definition sums_up (depth : nat) (p : policy) (s : summary) : Prop :=
  (forall opened, (forall i, In i opened -> has_bit (probed s) i = false) -> legal (length Xs) opened p) /\
  (forall k, (depth <= k)%nat -> opens_at_most k p) /\
  forall l, (l <= top_level g)%nat -> IZR (value_at s l) = IZR (parts s) * IZR scale * kept (at_no_cost Xs)
    (point_at g l) p.

Lemma node_after_in X v : forall targets, node_after X targets v = None \/
  In (node_after X targets v) targets.
Proof. induction X as [|[w p] X IH]; intros [|t ts]; simpl; auto. destruct Req_EM_T, (IH ts); auto. Qed.

Lemma summaries_sound depth : forall steps node s, (depth <= steps)%nat -> summaries depth node = Some s ->
  sums_up depth (walk Xs nodes steps node) s.
Proof.
  assert (Stop : forall steps, walk Xs nodes steps None = Take) by now intros [].
  induction depth as [|depth IH]; intros steps [a|] s Enough; cbn [summaries]; unfold memo; try easy.
  1, 3: intros [= <-]; rewrite Stop; repeat split; intros; simpl; rewrite Heights by assumption; ring.
  destruct steps as [|steps]; [lia|]. cbn [walk]. rewrite Nodes.
  destruct (nth_error nodes a) as [[i targets]|]; [|easy].
  destruct (code_at i) as [c|] eqn:Code; [|easy]. apply Codes in Code as (Exists & Total & Code).
  unfold summarise.
  set (child := fun t => match summaries depth t with Some s => s | None => Build_summary 0 0 height end).
  change (match summaries depth ?t with Some s => s | None => Build_summary 0 0 height end) with (child t).
  set (later := fold_right _ 0%Z targets).
  generalize (fold_right (fun t m => if (m mod parts (child t) =? 0)%Z then m
    else Z.lcm (parts (child t)) m) 1%Z targets).
  intros common. destruct (_ && _) eqn:Test; intros [= <-].
  apply andb_prop in Test as [[[Length%Nat.eqb_eq Fresh%negb_true_iff]%andb_prop _]%andb_prop Parts].
  rewrite forallb_forall in Parts.
  assert (Children : forall t, In t targets -> sums_up depth (walk Xs nodes steps t) (child t)).
  { intros t Positive%Parts. unfold child in *.
    destruct (summaries depth t) eqn:Child; [apply IH; auto; lia|easy]. }
  assert (Later : forall t j, In t targets -> has_bit later j = false -> has_bit (probed (child t)) j =
    false).
  { unfold later. clear. intros t j. induction targets as [|u ts IH]; [easy|]. cbn [fold_right].
    rewrite has_bit_lor.
    intros [->|] []%orb_false_elim; auto. }
  split; [|split]; cbn [probed parts value_at].
  - intros opened Unseen. setoid_rewrite has_bit_lor in Unseen. setoid_rewrite has_bit_bit in Unseen.
    split; [assumption|]. split; [intros Seen%Unseen; now rewrite Nat.eqb_refl in Seen|]. intros v.
    destruct (node_after_in (nth i Xs []) v targets) as [->|Target]; [now rewrite Stop|].
    apply (Children _ Target).
    intros j [<-|[]%Unseen%orb_false_elim]; auto.
  - intros k Long. split; [lia|]. intros v. destruct (node_after_in (nth i Xs []) v targets) as [->|Target];
      [now rewrite Stop|].
    apply (Children _ Target). lia.
  - intros best Level. rewrite weighted_sum, IZR_total, sum_map. cbn [kept]. unfold at_no_cost at 1.
    rewrite (map_nth (fun X : law => (X, 0%Q)) Xs []), Q2R_0, Rminus_0_r, mult_IZR.
    pose proof (proj1 (Forall_nth _ _) Rising i [] Exists) as Own. clearbody child.
    clear Later Fresh later IH. revert targets Length Parts Children.
    induction Code as [|[v p] [l w] X more (Top & Value & Weight) _ IH];
      intros [|t targets] Length Parts Children; try discriminate.
    { unfold E. simpl. ring. }
    apply StronglySorted_inv in Own as [Own Higher]. rewrite Forall_forall in Higher.
    cbn [combine sum fst snd] in *.
    rewrite IH by auto using in_cons. change (E (_ :: X) ?f) with (p * f v + E X f). cbn [node_after].
    destruct Req_EM_T; [|easy]. rewrite Rmult_plus_distr_l. f_equal.
    + destruct (Children t (in_eq _ _)) as (_ & _ & Child). specialize (Parts t (in_eq _ _)).
      replace (IZR common) with (IZR (parts (child t) * (common / parts (child t))))
        by (f_equal; symmetry; apply Z.div_exact; lia).
      rewrite !mult_IZR, Child, Weight, <- Value by lia.
      replace (Rmax _ _) with (Q2R (point_at g (Nat.max best l))); [ring|].
      apply Nat.max_case_strong; intros; symmetry; [apply Rmax_left|apply Rmax_right]; now apply points_le.
    + f_equal. apply E_ext. intros u q ?%Higher. destruct Req_EM_T; [simpl in *; lra|reflexivity].
Qed.

End Graph.

Definition common_denominator (g : grid) : Z :=
  fold_right (fun l => Z.lcm (QDen (point_at g l))) 1%Z (seq 0 (S (top_level g))).

Definition graph_value (Xs : list law) (k : nat) (g : grid) (nodes : graph) : option Q :=
  let scale := common_denominator g in
  let height := memo (fun l => times_Q Up scale (point_at g l)) in
  let table := table_of Xs in
  let code_at := memo (fun i =>
    match get table i with Some X => let c := code_of g X in if check_code g X c then Some c
      else None | None => None end) in
  if forallb (fun l => qeqb (inject_Z (height l)) (inject_Z scale * point_at g l))
    (seq 0 (S (top_level g))) then
    match summaries height (table_of nodes) code_at (Nat.min k (length nodes)) (if nodes then None
      else Some 0%nat) with
    | Some s => if (parts s * scale =? 0)%Z then None
      else Some (qdiv (inject_Z (value_at s 0)) (inject_Z (parts s * scale)))
    | None => None
    end
  else None.

Theorem graph_value_sound Xs k g nodes (v : Q) : rises g -> Forall rising Xs -> graph_value Xs k g nodes =
  Some v ->
  let p := walk Xs nodes (S (length nodes)) (Some 0%nat) in
  (legal (length Xs) [] p /\ opens_at_most k p) /\ kept (at_no_cost Xs) 0 p = v.
Proof.
  intros Grid Rising. unfold graph_value, memo. generalize (common_denominator g). intros scale.
  destruct (forallb _ _) eqn:Heights; [|easy]. rewrite forallb_forall in Heights.
  destruct (summaries _ _ _ _ _) as [s|] eqn:Summary; [|easy].
  destruct (Z.eqb_spec (parts s * scale) 0) as [|Nonzero%not_0_IZR]; intros [= <-].
  apply (summaries_sound Xs nodes g scale) with (steps := S (length nodes)) in Summary; auto using get_table;
    try lia.
  - replace (walk _ _ _ (if nodes then _ else _)) with (walk Xs nodes (S (length nodes)) (Some 0%nat)) in
      Summary by now destruct nodes.
    destruct Summary as (Legal & Short & Value). split; [split; [now apply Legal|apply Short; lia]|].
    to_R. rewrite Value, (from_zero _ Grid), <- mult_IZR by lia. now field.
  - intros l Level. specialize (Heights l ltac:(apply in_seq; lia)). now to_R.
  - intros i c. rewrite get_table. destruct (nth_error Xs i) as [X|] eqn:Found; [|easy].
    destruct (check_code _ _ _) eqn:Code; intros [= <-].
    rewrite (nth_error_nth _ _ _ Found). split; [apply nth_error_Some; congruence|now apply check_code_sound].
Qed.
