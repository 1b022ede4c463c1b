<!--
  Drives through a list of poses while permitted, and waits in a hold. Format 3, for Humble.
  WhilePermitted stands above the recoveries: below them, a stop would start a spin.
-->
<root main_tree_to_execute="GuardedNavigateThroughPoses">
  <BehaviorTree ID="GuardedNavigateThroughPoses">
    <WhilePermitted>
      <RecoveryNode name="Navigate" number_of_retries="6">
        <PipelineSequence name="PlanAndDrive">
          <RateController hz="0.333">
            <ReactiveSequence>
              <RemovePassedGoals input_goals="{goals}" output_goals="{goals}" radius="0.7"/>
              <ComputePathThroughPoses goals="{goals}" path="{path}" planner_id="GridBased"/>
            </ReactiveSequence>
          </RateController>
          <FollowPath path="{path}" controller_id="FollowPath"/>
        </PipelineSequence>
        <ReactiveFallback name="UnlessTheGoalChanges">
          <GoalUpdated/>
          <RoundRobin name="OneRemedyPerTry">
            <Sequence name="ForgetObstacles">
              <ClearEntireCostmap service_name="local_costmap/clear_entirely_local_costmap"/>
              <ClearEntireCostmap service_name="global_costmap/clear_entirely_global_costmap"/>
            </Sequence>
            <Wait wait_duration="3"/>
            <Spin spin_dist="1.57"/>
            <BackUp backup_dist="0.3" backup_speed="0.1"/>
          </RoundRobin>
        </ReactiveFallback>
      </RecoveryNode>
    </WhilePermitted>
  </BehaviorTree>
</root>
