<!--
  Drives through a list of poses while permitted, and waits in a hold. Format 4, for Jazzy.
  WhilePermitted stands above the recoveries: below them, a stop would start a spin.
-->
<root BTCPP_format="4" main_tree_to_execute="GuardedNavigateThroughPoses">
  <BehaviorTree ID="GuardedNavigateThroughPoses">
    <WhilePermitted>
      <RecoveryNode name="Navigate" number_of_retries="6">
        <PipelineSequence name="PlanAndDrive">
          <RateController hz="0.333">
            <ReactiveSequence>
              <RemovePassedGoals input_goals="{goals}" output_goals="{goals}" radius="0.7"/>
              <ComputePathThroughPoses goals="{goals}" path="{path}" planner_id="GridBased" error_code_id="{compute_path_error_code}"/>
            </ReactiveSequence>
          </RateController>
          <FollowPath path="{path}" controller_id="FollowPath" error_code_id="{follow_path_error_code}"/>
        </PipelineSequence>
        <Sequence name="Recover">
          <Fallback name="IfItCouldHelp">
            <WouldAPlannerRecoveryHelp error_code="{compute_path_error_code}"/>
            <WouldAControllerRecoveryHelp error_code="{follow_path_error_code}"/>
          </Fallback>
          <ReactiveFallback name="UnlessTheGoalChanges">
            <GoalUpdated/>
            <RoundRobin name="OneRemedyPerTry">
              <Sequence name="ForgetObstacles">
                <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
                <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
              </Sequence>
              <Wait wait_duration="3.0"/>
              <Spin spin_dist="1.57" error_code_id="{spin_error_code}"/>
              <BackUp backup_dist="0.3" backup_speed="0.1" error_code_id="{backup_error_code}"/>
            </RoundRobin>
          </ReactiveFallback>
        </Sequence>
      </RecoveryNode>
    </WhilePermitted>
  </BehaviorTree>
</root>
